// The page's whole state is in its address, so that reloading, bookmarks and the Back button keep it.
const address = (() => {
  let state = new URLSearchParams(location.hash.slice(1));
  const changed = (from, changes) => {
    const values = new URLSearchParams(from);
    for (const [name, value] of Object.entries(changes)) {
      if (value) values.set(name, value);
      else values.delete(name);
    }
    return values;
  };
  addEventListener("hashchange", () => {
    state = new URLSearchParams(location.hash.slice(1));
    announce("address");
  });
  return {
    get: (name) => state.get(name) ?? "",
    entries: () => [...state],
    // A link to these values alone.
    of: (values) => `#${changed("", values)}`,
    // Records a change that the page has already made, without a step in the history.
    set(changes) {
      state = changed(state, changes);
      history.replaceState(null, "", `#${state}`);
    },
  };
})();

// Sending corrections to the store, and taking them back.
const corrections = (() => {
  const TOAST_MS = 7000;
  const made = []; // on this page, each with the shot to go back to
  let hiding = null;
  let isBusy = false;

  function tell(text, kind, ...buttons) {
    Object.assign(byId("toast"), { hidden: false, className: kind }).replaceChildren(html("bdi", {}, text), ...buttons);
    clearTimeout(hiding);
    hiding = setTimeout(() => (byId("toast").hidden = true), TOAST_MS);
  }

  // One at a time, so that a key that is held down cannot correct a shot unseen. Gives whether it was done.
  async function change(act) {
    if (isBusy) return false;
    isBusy = true;
    try {
      await act();
      await server.refresh();
      return true;
    } catch (error) {
      tell(`Not saved. ${error.message}`, "bad");
      return false;
    } finally {
      isBusy = false;
    }
  }

  // `then` is where the address goes once it is saved.
  const make = (path, values, then = {}) => change(async () => {
    const before = Object.fromEntries(Object.keys(then).map((name) => [name, address.get(name)]));
    const correction = await server.post(path, values);
    made.push({ ...correction, before });
    address.set(then);
    tell(`Saved: ${correction.text}`, "", button(undo, "Undo ", html("kbd", {}, "Z")));
  });

  const withdraw = ({ number, text, before = {} }) => change(async () => {
    await server.post("withdraw", { number, text });
    made.splice(0, Infinity, ...made.filter((one) => one.number !== number).map((one) => ({ ...one, number: one.number - (one.number > number) })));
    address.set(before);
    tell(`Took back: ${text}`, "");
  });

  function undo() {
    if (made.length) withdraw(made.at(-1));
    else tell("Nothing to undo here. Earlier corrections are on the Season page.", "bad");
  }

  seasonPage.correctionButtons = (correction) => [button(() => withdraw(correction), "Take back")];
  shortcuts.set("z", (event) => event.repeat || undo());
  return { make, isBusy: () => isBusy };
})();

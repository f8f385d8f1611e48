// The report on disk. Tracks come as scripts, the only thing that such a page may load.
const awaited = new Map();

function receiveTracks(name, details) {
  awaited.get(name)?.(details);
}

source.batchName = (video, batch) => video.files[batch];
source.fetchBatch = (video, batch) => new Promise((resolve, reject) => {
  const script = html("script", { src: `${season.tracksFolder}/${video.files[batch]}.js` });
  awaited.set(video.files[batch], resolve);
  script.onload = script.onerror = () => {
    script.remove();
    // Without effect if the script has delivered.
    reject(new Error(`This shot's tracks could not be loaded. Keep the folder ${season.tracksFolder} beside this page.`));
  };
  document.head.append(script);
});

indexSeason();

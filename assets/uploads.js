// Keeps a visitor's uploads (layouts/stored_uploads.py), and sends them with each request.
(() => {
  const KEY = "massproj.uploads";
  // A longer text is none of ours. Cut, it still fits in a request, and is reported as damaged.
  const LONGEST = 1_400_000;
  const kept = read();
  let offered;
  let choices = 0;

  function read() {
    try {
      return window.localStorage.getItem(KEY)?.slice(0, LONGEST) ?? null;
    } catch {
      return null;
    }
  }

  const show = (id, children) => window.dash_clientside.set_props(id, { children });

  function post(address, entries) {
    const body = JSON.stringify({ uploads: kept, ...entries });
    return fetch(address, { method: "POST", headers: { "Content-Type": "application/json" }, body });
  }

  // The page starts afresh, so that nothing drawn from the other data is left on it.
  function keep(text) {
    try {
      if (text === null) window.localStorage.removeItem(KEY);
      else window.localStorage.setItem(KEY, text);
    } catch {
      const why = "This browser’s storage is full or turned off, so the file is not in use.";
      return show("upload-status", `${why} Remove other uploads or saved scenarios, and try again.`);
    }
    window.location.reload();
  }

  function remove(which) {
    if (which === "all") return keep(null);
    const stored = JSON.parse(kept);
    stored.files.splice(Number(which), 1);
    keep(stored.files.length ? JSON.stringify(stored) : null);
  }

  async function compressed(file) {
    const blob = await new Response(file.stream().pipeThrough(new CompressionStream("gzip"))).blob();
    return new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve(reader.result.split(",")[1]);
      reader.onerror = reject;
      reader.readAsDataURL(blob);
    });
  }

  async function preview(file, { route, mostBytes, mostEncoded, limits }) {
    const tooLarge = { status: `${file.name} is too large. ${limits}` };
    if (file.size > Number(mostBytes)) return tooLarge;
    const gzip = await compressed(file);
    if (gzip.length > Number(mostEncoded)) return tooLarge;
    const response = await post(route, { file: { name: file.name, gzip } });
    return response.status === 413 ? tooLarge : response.json();
  }

  function offer({ shown = [], stored, status = "" }) {
    offered = stored;
    show("upload-preview", shown);
    show("upload-status", status);
  }

  function choose(settings) {
    const input = Object.assign(document.createElement("input"), { type: "file" });
    input.onchange = async () => {
      const [file] = input.files;
      const choice = ++choices;
      offer({ status: `Reading ${file.name}…` });
      const failed = { status: `${file.name} could not be opened, or the server did not answer.` };
      const answer = await preview(file, settings).catch(() => failed);
      if (choice === choices && document.getElementById("upload-preview")) offer(answer);
    };
    input.click();
  }

  async function download(address) {
    const response = await fetchFile(address).catch(() => null);
    if (!response?.ok) {
      const why = response?.status === 400 ? await response.text() : "The file could not be made.";
      return window.massproj.say(why);
    }
    const [, name] = response.headers.get("Content-Disposition").match(/filename="?([^";]+)/);
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  const needsUpload = (address) => /_download\/.*&upload=/.test(address);

  document.addEventListener("click", (event) => {
    const { id, dataset } = event.target;
    if (id === "choose-upload") choose(dataset);
    if (id === "use-upload" && offered) keep(offered);
    if (id === "discard-upload") {
      offer({});
      document.getElementById("choose-upload").focus();
    }
    if (dataset?.removeUpload) remove(dataset.removeUpload);
    const address = event.target.closest?.("a")?.href;
    if (needsUpload(address)) {
      event.preventDefault();
      download(address);
    }
  });

  // Another tab may have changed the uploads, perhaps while this one was in the history.
  for (const type of ["storage", "pageshow"]) {
    window.addEventListener(type, () => read() === kept || window.location.reload());
  }

  // Dash's request, whose body is a JSON object, with the uploads as one more entry.
  function withUploads(request) {
    if (kept === null) return request;
    return { ...request, body: `${request.body.slice(0, -1)},"uploads":${JSON.stringify(kept)}}` };
  }

  const fetchFile = (address) => (kept !== null && needsUpload(address) ? post(address) : fetch(address));

  window.massproj = { ...window.massproj, withUploads, fetchFile };
})();

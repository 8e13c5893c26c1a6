// Clientside callbacks of callbacks/pages/data.py. The store's text is layouts/stored_uploads.py's.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.uploads = (() => {
  const EARLIER_KEY = "massproj.uploads"; // of version 0.1.0; a Dash id cannot hold a dot
  // No text that we write is longer, and one that is could make every request too large.
  const MAX_BYTES = 1_400_000;
  const DAMAGED = "damaged";
  const FULL = "This browser’s storage is full or turned off, so the file is not in use. " +
    "Remove other uploads or saved scenarios, and try again.";

  const fits = (text) => typeof text === "string" && new Blob([JSON.stringify(text)]).size <= MAX_BYTES;

  function parsed(text) {
    try {
      return JSON.parse(text);
    } catch {
      return null;
    }
  }

  // dcc.Store cannot report a full storage, so its entry is written here first.
  function saved(id, text) {
    try {
      localStorage.setItem(`${id}-timestamp`, Date.now());
      localStorage.setItem(id, JSON.stringify(text));
      return true;
    } catch {
      return false;
    }
  }

  // Both keys hold files if a tab of the earlier version stayed open.
  function joined(earlier, kept) {
    const files = [earlier, kept].map(parsed).flatMap((store) =>
      (store?.files ?? []).map((file) => (store.version === 1 ? { ...file, legacy: true } : file)));
    const distinct = new Map(files.map((file) => [JSON.stringify(file), file]));
    return JSON.stringify({ version: 2, files: [...distinct.values()] });
  }

  async function gzipped(dataUrl) {
    const bytes = Uint8Array.from(atob(dataUrl.split(",")[1] ?? ""), (c) => c.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new CompressionStream("gzip"));
    const packed = new Uint8Array(await new Response(stream).arrayBuffer());
    return btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
  }

  return {
    // Runs once as the site loads, before any request carries the store.
    open(id) {
      const checked = (text) => (text === null || fits(text) ? text : DAMAGED);
      const kept = checked(parsed(localStorage.getItem(id)));
      const earlier = localStorage.getItem(EARLIER_KEY);
      if (earlier === null) return kept;
      const text = checked(kept === null ? earlier : joined(earlier, kept));
      localStorage.removeItem(EARLIER_KEY); // first, since there may be no room for two copies
      if (saved(id, text)) return text;
      if (kept === null) localStorage.removeItem(`${id}-timestamp`);
      localStorage.setItem(EARLIER_KEY, earlier);
      window.alert(`Your earlier upload is kept, but could not be opened. ${FULL}`);
      return kept;
    },

    // A table may be larger than a request, so it is compressed before it is sent. The upload is
    // then emptied, so that the same file can be chosen again. A new file starts with no kind or year.
    async compress(contents, name, kept, limits) {
      if (typeof contents !== "string") throw window.dash_clientside.PreventUpdate;
      const tooLarge = [null, null, [], `${name} is too large. ${limits.words}`, null, null];
      // A browser gives an empty text for a file that is too large for it to read.
      const size = Math.floor(((contents.length - contents.indexOf(",") - 1) * 3) / 4) - 2;
      if (!contents || size > limits.bytes) return tooLarge;
      const gzip = await gzipped(contents);
      if (!fits(gzip + (kept ?? ""))) return tooLarge;
      return [{ name, gzip }, null, [], `Reading ${name}…`, null, null];
    },

    use(clicks, offered, id) {
      if (!clicks || !offered) throw window.dash_clientside.PreventUpdate;
      return saved(id, offered) ? [offered, ""] : [window.dash_clientside.no_update, FULL];
    },

    discard(clicks) {
      if (!clicks) throw window.dash_clientside.PreventUpdate;
      document.querySelector("#choose-upload button").focus();
      return [[], "", null];
    },

    removeAll(clicks) {
      if (!clicks) throw window.dash_clientside.PreventUpdate;
      document.querySelector("main").focus({ preventScroll: true });
      return null;
    },
  };
})();

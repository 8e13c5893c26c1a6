// Dash's requests to the server: each carries the uploads, is retried, and says if it fails.
(() => {
  const WAITS_MS = [100, 1000];
  const SLOW_MS = 1000;
  const LOST = [502, 503, 504];
  const STALE = "The figures on screen do not include your last change.";
  const send = window.fetch;

  // A rerun has no side effects, so one that a restarting server drops is simply sent again.
  async function retried(address, request) {
    for (const wait of WAITS_MS) {
      const response = await send(address, request).catch(() => null);
      if (response && !LOST.includes(response.status)) return response;
      await new Promise((resolve) => setTimeout(resolve, wait));
    }
    return send(address, request);
  }

  // Dash reports a failed request only to the console.
  async function reported(answer) {
    const { say } = window.massproj;
    const toast = () => document.getElementById("toast");
    const slow = setTimeout(() => toast().textContent || say("Working…", 0), SLOW_MS);
    try {
      const response = await answer;
      if (response.status === 413) say(`That is too much text to send. ${STALE}`, 0);
      else if (!response.ok) say(`The server could not do that. ${STALE}`, 0);
      else if (toast().hasAttribute("data-lasting")) say("");
      return response;
    } catch (error) {
      if (error.name !== "AbortError") say(`The server cannot be reached. ${STALE}`, 0);
      throw error;
    } finally {
      clearTimeout(slow);
    }
  }

  window.fetch = (address, request) =>
    String(address).includes("_dash-update-component")
      ? reported(retried(address, window.massproj.withUploads(request)))
      : send(address, request);
})();

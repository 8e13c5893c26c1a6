// A rerun has no side effects, so one that a restarting server drops is simply sent again.
(() => {
  const WAITS_MS = [100, 1000];
  const LOST = [502, 503, 504];
  const send = window.fetch;

  window.fetch = async (address, request) => {
    if (String(address).includes("_dash-update-component")) {
      for (const wait of WAITS_MS) {
        const response = await send(address, request).catch(() => null);
        if (response && !LOST.includes(response.status)) return response;
        await new Promise((resolve) => setTimeout(resolve, wait));
      }
    }
    return send(address, request);
  };
})();

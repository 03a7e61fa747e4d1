// Runs in the page ahead of the dashboard, and times it by the page's own clock.

window.probe = (() => {
  const tiles = () => [...document.querySelectorAll(".tile")];
  const text = (selector) => document.querySelector(selector)?.textContent ?? "";
  const next = (type) => new Promise((resolve) => addEventListener(type, resolve, { once: true }));

  /** A task that is posted from an animation frame runs once that frame is painted. */
  const afterPaint = () =>
    new Promise((resolve) => {
      requestAnimationFrame(() => scheduler.postTask(resolve, { priority: "user-blocking" }));
    });

  /** The time of the first paint after which it holds. */
  async function painted(condition) {
    for (;;) {
      await afterPaint();
      const now = performance.now();
      if (condition()) return now;
    }
  }

  function inSight() {
    const found = [];
    for (const tile of tiles()) {
      const { top, bottom } = tile.getBoundingClientRect();
      if (top >= innerHeight) break;
      if (bottom > 0) found.push(tile);
    }
    return found;
  }

  const isLive = (tile) => tile.querySelector(".display:not(.stale) .lit");
  const reading = (tile) => tile.querySelector("svg")?.ariaLabel;

  /** A scrolling text may be dark for a moment, so each has to be live once, not all at once. */
  function eachInSight(condition) {
    const seen = new Set();
    return painted(() => {
      const wanted = inSight();
      for (const tile of wanted.filter(condition)) seen.add(tile);
      return wanted.length > 0 && wanted.every((tile) => seen.has(tile));
    });
  }

  const accused = new Set();
  const observer = new MutationObserver((changes) => changes.forEach(({ target }) => note(target)));

  function note(caption) {
    if (caption.dataset.tone === "bad") accused.add(caption.closest(".tile").value);
  }

  /** Each caption is watched by itself, as the filter takes tiles out of the document. */
  function watchCaptions() {
    for (const caption of document.querySelectorAll(".tile .caption")) {
      note(caption);
      observer.observe(caption, { attributeFilter: ["data-tone"] });
    }
  }

  return {
    accused,

    async opening(size) {
      const counted = painted(() => text("#summary").startsWith(`${size} of ${size} online`));
      for (let count = 0; count < size; count = tiles().length) {
        await painted(() => tiles().length !== count);
        watchCaptions();
      }
      return [await eachInSight(isLive), await counted];
    },

    async keystroke(expected) {
      const { timeStamp } = await next("keydown");
      const areRight = (count) => () =>
        `${tiles().slice(0, count).map(({ value }) => value)}` === `${expected.slice(0, count)}`;
      const top = await painted(areRight(100));
      const rest = await Promise.all([painted(areRight(Infinity)), eachInSight(isLive)]);
      return [top, ...rest].map((time) => time - timeStamp);
    },

    async command() {
      const { timeStamp, target } = await next("submit");
      const result = () => target.closest(".block").querySelector(".note").textContent;
      const settled = await painted(() => result() && !/^Sending|yet to answer/.test(result()));
      return [settled - timeStamp, result()];
    },

    /** Ends once the digits in sight there are seen to move. */
    async scroll(share) {
      const [from, to] = [scrollY, share * (document.body.scrollHeight - innerHeight)];
      for (let step = 1; step <= 30; step++) {
        scrollTo(0, from + ((to - from) * step) / 30);
        await afterPaint();
      }
      await eachInSight(isLive);
      const before = new Map(inSight().map((tile) => [tile, reading(tile)]));
      return eachInSight((tile) => reading(tile) !== before.get(tile));
    },
  };
})();

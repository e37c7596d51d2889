// Ways to keep up with events that come faster than answers.

/** Returns a source of signals, each of which aborts the one before. */
export function latestOnly() {
  let present = new AbortController();
  return () => {
    present.abort();
    present = new AbortController();
    return present.signal;
  };
}

/**
 * Returns a function that runs the action once calls have paused.
 * @param {number} milliseconds
 * @param {() => unknown} action
 */
export function afterPause(milliseconds, action) {
  let timer = 0;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  };
}

/**
 * Returns a function that runs the action. Any number of calls during a run cause one more after it.
 * @param {() => Promise<unknown>} action
 */
export function coalesced(action) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    try {
      while (wanted) {
        wanted = false;
        await action();
      }
    } finally {
      running = false;
    }
  };
}

/** @param {number} milliseconds */
export function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

// Chooses the broker, and runs a session with it.

import { Session } from "./session.js";
import { clearLink, defaultSettings, settingsProblem, takeLink } from "./settings.js";
import {
  dropPassword,
  forgetEverywhere,
  isRemembered,
  keepForAll,
  keepForTab,
  keptLogin,
  onForgottenElsewhere,
} from "./storage.js";
import { ConnectionView } from "./views/connection.js";
import { keepFlashingInStep } from "./views/display.js";

/** @import { Settings } from "./settings.js" */

/** @type {Session | null} */
let session = null;
/** @type {Settings | null} The latest login that the broker has accepted. */
let accepted = null;

const view = new ConnectionView({
  submit(settings) {
    clearLink();
    connect(settings, keepForAll);
  },
  remember(wanted) {
    const login = accepted ?? keptLogin();
    if (login && (accepted || !wanted)) keepForAll({ ...login, remember: wanted });
  },
  forget() {
    forgetEverywhere();
    startAfresh();
  },
});

function disconnect(problem = "") {
  session?.close();
  session = accepted = null;
  view.showBroker("");
  view.showStatus("closed", problem);
}

function startAfresh() {
  clearLink();
  disconnect();
  view.fill(defaultSettings(), "typed");
}

/**
 * @param {Settings} settings
 * @param {(settings: Settings) => void} keep Called once they have worked.
 */
function connect(settings, keep) {
  const problem = settingsProblem(settings);
  disconnect(problem);
  if (problem) return;
  view.showBroker(settings.url);
  session = new Session(settings, (status, cause) => {
    if (status === "connected" && !accepted) keep({ ...settings, remember: view.wantsRemembering });
    if (status === "connected") accepted = settings;
    if (status === "refused") accepted = null;
    if (status === "refused") dropPassword(settings);
    view.showStatus(status, cause);
  });
}

function followLink() {
  const link = takeLink();
  if (!link) return false;
  view.fill({ ...link, remember: isRemembered(link) }, "link");
  connect(link, keepForTab);
  return true;
}

keepFlashingInStep();
onForgottenElsewhere(startAfresh);
addEventListener("hashchange", followLink);
if (!followLink()) {
  const kept = keptLogin();
  view.fill(kept ?? defaultSettings(), "typed");
  if (kept && (kept.password || !kept.username)) connect(kept, keepForTab);
  else disconnect();
}

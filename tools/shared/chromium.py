"""Start the machine's own Chromium, unable to reach any other host."""

import os
import shutil

from playwright.sync_api import Browser, Playwright

_NAMES = ["chromium", "chromium-browser", "google-chrome"]
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def launch(playwright: Playwright) -> Browser:
    setting = os.environ.get("KOOPNOTES_CHROMIUM")
    program = next(filter(None, map(shutil.which, [setting] if setting else _NAMES)), None)
    if program is None:
        raise FileNotFoundError(
            "Chromium was not found. Install it, or set KOOPNOTES_CHROMIUM to its path."
        )
    return playwright.chromium.launch(executable_path=program, args=_QUIET)

"""Sends messages to chats, e-mail and webhooks, through apprise."""

import logging
import re
from hashlib import sha256

from ..errors import InputError, Setting
from ..records.escaping import printable

# Where a chat would see a mention, a tag or a link's target: `@everyone`, `<!channel>`, `[a](b)`.
_ACTIVE = re.compile(r"@|<|\](?=\()")


class Recipient:
    """An apprise URL. It is a secret, so messages and the journal have only its scheme and hash."""

    def __init__(self, url: str) -> None:
        import apprise

        logging.getLogger("apprise").disabled = True  # it logs addresses and replies
        self.key = sha256(url.encode()).hexdigest()[:12]
        self.shown = f"{url.partition('://')[0]}://…" if "://" in url else "an address"
        self._service, self._text = apprise.Apprise(), apprise.NotifyFormat.TEXT
        if not self._service.add(url):
            fix = "Give an apprise URL, such as slack://..., mailto://... or json://HOST/PATH."
            raise InputError(f"{self.shown} cannot be used.", Setting("notify"), fix)

    def send(self, title: str, body: str, *, is_problem: bool) -> bool:
        """Send a message as plain text, and say whether it was taken."""
        kind = "failure" if is_problem else "info"
        sent = self._service.notify(
            as_text(body), as_text(title), notify_type=kind, body_format=self._text
        )
        return bool(sent)


def as_text(text: str) -> str:
    """Keep a name from acting in a chat, by a space of no width inside each mention or tag."""
    return _ACTIVE.sub("\\g<0>\u200b", printable(text, keep="\n"))

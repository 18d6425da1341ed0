"""Turning a letter into a MIME message, in plain text and HTML."""

import re
from datetime import UTC, datetime
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import parseaddr
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, select_autoescape

import webapp
from webapp import settings
from webapp.phrases import shortened
from webapp.services.mail.letters import Letter

LONGEST_SUBJECT = 150
_LOCAL_PART = re.compile(r"[\w!#$%&'*+/=?^`{|}~.-]+")
_DOMAIN = re.compile(r"[A-Za-z0-9.-]+")
# Headers may be folded at any length, but a folded address to unsubscribe at would be encoded, and so be useless.
_HEADERS = SMTP.clone(max_line_length=998, cte_type="7bit")


class Unmailable(Exception):
    """The address cannot be written as one plain recipient."""


def sender() -> Address:
    name, address = parseaddr(settings.current().mail_from)
    return _address(address, name or "Fieldkeep")


def compose(letter: Letter, to: str, message_id: str) -> EmailMessage:
    """`message_id` is the same in every try, so that a mailbox can drop a message that comes twice."""
    message, author = EmailMessage(_HEADERS), sender()
    message["From"], message["To"] = author, _address(to)
    message["Subject"] = _one_line(letter.subject)
    message["Date"] = datetime.now(UTC)
    message["Message-ID"] = f"<{message_id}@{author.domain}>"
    message["Auto-Submitted"] = "auto-generated"
    if letter.unsubscribe_url:
        message["List-Unsubscribe"] = f"<{letter.unsubscribe_url}>"
        message["List-Unsubscribe-Post"] = "List-Unsubscribe=One-Click"
    message["MIME-Version"] = "1.0"
    message.make_alternative()
    for subtype, template in (("plain", "letter.txt"), ("html", "letter.html")):
        part = EmailMessage(SMTP)
        part.set_content(_templates().get_template(template).render(letter=letter), subtype, cte="quoted-printable")
        message.attach(part)
    return message


def _address(address: str, name: str = "") -> Address:
    local_part, _, domain = address.rpartition("@")
    try:
        domain = domain.encode("idna").decode()
    except UnicodeError:
        raise Unmailable from None
    if not (_LOCAL_PART.fullmatch(local_part) and _DOMAIN.fullmatch(domain)) or "=?" in local_part:
        raise Unmailable
    return Address(name, local_part, domain)


def _one_line(text: str) -> str:
    """`=?` starts an encoded word, in which a line break could be hidden."""
    words = "".join(each if each.isprintable() else " " for each in text[: LONGEST_SUBJECT * 4]).split()
    line = " ".join(words).replace("=?", "= ?")
    return shortened(line, LONGEST_SUBJECT)


@cache
def _templates() -> Environment:
    """A wheel carries the templates inside the package; a clone keeps them at the top."""
    package = Path(webapp.__file__).parent
    loader = FileSystemLoader([folder / "templates" / "mail" for folder in (package, package.parent)])
    return Environment(loader=loader, autoescape=select_autoescape(), trim_blocks=True, lstrip_blocks=True)

"""API tokens. Only a digest is stored."""

from webapp import settings
from webapp.errors import Invalid, Unauthenticated
from webapp.phrases import quoted
from webapp.services import log
from webapp.services.access import rate_limits
from webapp.services.access.credentials import digest, new_secret
from webapp.services.access.users import get_user, plain_email
from webapp.services.actor import Actor, select_actor
from webapp.services.lookup import naming_problems, pick
from webapp.store.database import writing
from webapp.store.models.accounts import TokenRow, UserRow


@writing()
def create_token(actor: Actor, user: UserRow, name: str = "", *, read_only: bool = False) -> str:
    actor.require_writing()
    others = list_tokens(actor, user.number)
    if name:
        Invalid.raise_if(naming_problems(name, "", others, "token"))
    token = f"fk_{new_secret()}"
    row = TokenRow.create(user=user.number, name=name.strip(), digest=digest(token), read_only=read_only)
    log.record(actor, "token.created", row.id, f"Made {_described(row)} for {user.email}")
    return token


def list_tokens(actor: Actor, number: int | None) -> list[TokenRow]:
    """A user's, newest first."""
    theirs = TokenRow.select().where(TokenRow.user == get_user(actor, number).number)
    return list(theirs.order_by(TokenRow.number.desc()))


@writing()
def revoke_token(actor: Actor, number: int | None, reference: str | int) -> None:
    actor.require_writing()
    row = pick(list_tokens(actor, number), reference, "token")
    TokenRow.delete_by_id(row.number)
    log.record(actor, "token.revoked", row.id, f"Revoked {_described(row)} of {get_user(actor, number).email}")


def authenticate(token: str, *, email: str | None = None, address: str = "") -> Actor:
    """The token's owner, who must have `email` where a vendor's sign-in sends one. `address` is the caller's."""
    source = "fk_token t JOIN fk_user u ON u.number = t.user_id"
    actor = select_actor(source, "t.digest = ?", [digest(token)], read_only="t.read_only", via="API", token="t.id")
    if actor and (email is None or plain_email(email) == actor.email):
        return actor
    if token:
        # A right token is never held up: none can be guessed, and one stale script must not stop those beside it.
        limit = rate_limits.Limit(f"tokens from {rate_limits.network(address)}", settings.current().sign_in_attempts)
        rate_limits.spend(limit, refusal="Too many wrong API tokens.")
    raise Unauthenticated("The API token is missing, wrong or revoked.")


def _described(row: TokenRow) -> str:
    kind = "read-only API token" if row.read_only else "API token"
    return f"the {kind} {quoted(row.name)}" if row.name else f"an unnamed {kind}"

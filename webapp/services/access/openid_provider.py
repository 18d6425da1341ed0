"""Talking to the OpenID Connect provider, through Authlib: the code flow with PKCE, state and nonce.

Nothing is cached, so a provider that is down is noticed before the browser is sent to it, and new keys work at once.
"""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import requests
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.base_client import BaseApp, OAuth2Mixin, OAuthError, OpenIDMixin
from authlib.integrations.requests_client import OAuth2Session
from joserfc.errors import ExpiredTokenError, JoseError

from webapp import settings
from webapp.errors import ProviderFailed
from webapp.phrases import quoted
from webapp.services.access.sign_on import Attempt, Identity

TIMEOUT_SECONDS = 10
_ALGORITHMS = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512", "EdDSA"]
_ENDPOINTS = ("authorization_endpoint", "token_endpoint", "jwks_uri")

_logger = logging.getLogger(__name__)


class _Client(OAuth2Mixin, OpenIDMixin, BaseApp):
    client_cls = OAuth2Session


def begin(callback: str) -> tuple[str, Attempt]:
    """The address at the provider to send the browser to, and what the browser must keep until it is back."""
    with _explaining():
        made = _client().create_authorization_url(callback)
    return made["url"], Attempt(made["state"], made["nonce"], made["code_verifier"])


def identify(attempt: Attempt, code: str, callback: str) -> Identity:
    """Exchanges the code for an ID token, and verifies its signature, issuer, audience, expiry and nonce."""
    with _explaining():
        client = _client()
        token = client.fetch_access_token(callback, code=code, code_verifier=attempt.verifier)
        expected = {"iss": client.server_metadata["issuer"], "aud": client.client_id}
        options = {name: {"essential": True, "value": value} for name, value in expected.items()}
        claims = client.parse_id_token(token, attempt.nonce, options)
        subject = claims and claims["sub"]
        if not (isinstance(subject, str) and 0 < len(subject) <= 255 and subject.isprintable()):
            raise ProviderFailed("The sign-on provider did not say who you are.")
        if not {"email", "email_verified"} <= claims.keys():
            claims = _user_info(client, token, subject) or claims
        return _identity(subject, claims)


def _client() -> _Client:
    configured = settings.current()
    issuer = configured.sign_on_issuer
    answer = requests.get(f"{issuer}/.well-known/openid-configuration", timeout=TIMEOUT_SECONDS)
    answer.raise_for_status()
    described = answer.json()
    if described["issuer"].rstrip("/") != issuer:
        message = f"The sign-on provider calls itself {quoted(described['issuer'])}, and not {quoted(issuer)}."
        raise ProviderFailed(message)
    names = [*_ENDPOINTS, "userinfo_endpoint"] if described.get("userinfo_endpoint") else _ENDPOINTS
    endpoints = {name: described[name] for name in names}
    if not all(map(settings.is_private_channel, endpoints.values())):
        raise ProviderFailed("The sign-on provider gave an address that does not start with https://.")
    methods = described.get("token_endpoint_auth_methods_supported") or ["client_secret_basic"]
    method = "client_secret_basic" if "client_secret_basic" in methods else "client_secret_post"
    return _Client(
        None,
        client_id=configured.oidc_client_id,
        client_secret=configured.oidc_client_secret,
        client_kwargs={
            "scope": "openid email profile",
            "code_challenge_method": "S256",
            "token_endpoint_auth_method": method,
            "default_timeout": TIMEOUT_SECONDS,
        },
        issuer=described["issuer"],
        id_token_signing_alg_values_supported=_ALGORITHMS,
        **endpoints,
    )


def _user_info(client: _Client, token: Any, subject: str) -> Mapping[str, Any] | None:
    """A provider may keep the email out of the ID token, and give it only when asked."""
    if "userinfo_endpoint" not in client.server_metadata:
        return None
    claims = client.userinfo(token=token)
    if claims.get("sub") != subject:
        raise ProviderFailed("The sign-on provider gave the details of somebody else.")
    return claims


def _identity(subject: str, claims: Mapping[str, Any]) -> Identity:
    email, name, zone = (
        each if isinstance(each := claims.get(key), str) else "" for key in ("email", "name", "zoneinfo")
    )
    verified = claims.get("email_verified")
    return Identity(subject, email, verified is True or verified == "true", name, zone)


@contextmanager
def _explaining() -> Iterator[None]:
    try:
        yield
    except (OSError, AuthlibBaseError, JoseError, ValueError, LookupError, TypeError, AttributeError) as error:
        _logger.error("Single sign-on failed: %r", error)
        raise ProviderFailed(_reason(error)) from None


def _reason(error: Exception) -> str:
    match error:
        case requests.exceptions.SSLError():
            return "The sign-on provider’s certificate could not be verified."
        case requests.Timeout():
            return "The sign-on provider took too long to answer. Try again in a moment."
        case requests.ConnectionError():
            return "The sign-on provider cannot be reached. Try again in a moment."
        case requests.HTTPError() if error.response is not None:
            return f"The sign-on provider answered with the error {error.response.status_code}."
        case OAuthError(error="invalid_client"):
            return "The sign-on provider does not accept Fieldkeep’s client ID or secret."
        case OAuthError():
            return f"The sign-on provider refused, with the reason {quoted(error.error)}."
        case ExpiredTokenError():
            return "The sign-on provider’s answer had expired. Its clock or this server’s may be wrong."
        case JoseError():
            return "The sign-on provider’s answer could not be verified."
    return "The sign-on provider’s answer could not be understood."

"""Runs oidc-provider-mock on loopback, in its own interpreter, and prints its port.

The mock does not check PKCE, so that is added here. `PUT /fault` names a way in which its answers are to be wrong.
"""

import base64
import hashlib
import logging
import os
import time
from urllib.parse import parse_qs, urlsplit

import flask
import oidc_provider_mock
from joserfc import jwt
from joserfc.jwk import ECKey
from werkzeug.serving import make_server

os.environ["AUTHLIB_INSECURE_TRANSPORT"] = "1"
logging.disable()
app = oidc_provider_mock.app(require_nonce=True)
challenges, fault = {}, {}
key, stranger = (ECKey.generate_key("P-256", {"kid": "test"}) for _ in range(2))


def encoded(raw):
    return base64.urlsafe_b64encode(raw).decode().rstrip("=")


@app.put("/fault")
def set_fault():
    fault.clear()
    fault.update(flask.request.json)
    return ""


@app.before_request
def check():
    request = flask.request
    if request.path == fault.get("path"):
        time.sleep(fault.get("seconds", 0))
        return fault.get("body", ""), fault.get("status", 200)
    if request.path == "/oauth2/token":
        challenge = encoded(hashlib.sha256(request.form.get("code_verifier", "").encode()).digest())
        if challenges.get(request.form["code"]) != challenge:
            return {"error": "invalid_grant"}, 400
    return None


@app.after_request
def tamper(response):
    request = flask.request
    if request.path == "/oauth2/authorize" and response.location:
        for code in parse_qs(urlsplit(response.location).query).get("code", ()):
            challenges[code] = request.args["code_challenge"]
    if "claims" in fault and request.path == "/jwks":
        return flask.jsonify(keys=[key.as_dict(private=False)])
    if "claims" in fault and request.path == "/oauth2/token":
        token = response.json
        claims = flask.json.loads(base64.urlsafe_b64decode(token["id_token"].split(".")[1] + "==")) | fault["claims"]
        claims = {name: value for name, value in claims.items() if value is not None}
        signed = jwt.encode({"alg": "ES256", "kid": "test"}, claims, stranger if fault.get("forged") else key)
        unsigned = ".".join([encoded(b'{"alg":"none","kid":"test"}'), signed.split(".")[1], ""])
        return flask.jsonify(token | {"id_token": unsigned if fault.get("unsigned") else signed})
    return response


server = make_server("127.0.0.1", 0, app, threaded=True)
print(server.server_port, flush=True)
server.serve_forever()

"""Signing in."""

from flask import Blueprint, redirect, render_template_string, request
from flask.typing import ResponseReturnValue
from flask_login import login_user
from werkzeug.security import check_password_hash

from webapp.pages.current import SignedIn, public
from webapp.services.actor import OPERATOR
from webapp.services.users import find_user

blueprint = Blueprint("signin", __name__)


@blueprint.route("/sign-in", methods=["GET", "POST"])
@public
def sign_in() -> ResponseReturnValue:
    if request.method == "POST":
        user = find_user(OPERATOR, request.form["email"])
        if check_password_hash(user.password_hash, request.form["password"]):
            login_user(SignedIn(str(user.number), OPERATOR))
            return redirect("/")
    return render_template_string(
        '<form method="post"><input type="hidden" name="csrf_token" value="{{ csrf_token() }}">'
        '<input name="email"><input name="password" type="password"><button>Sign in</button></form>'
    )

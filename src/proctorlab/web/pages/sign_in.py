"""Signing in and out, where the app is open to other computers."""

from fastapi import APIRouter, Request
from fastapi.responses import RedirectResponse, Response

from proctorlab.errors import InputError
from proctorlab.web.forms import Form, Posted
from proctorlab.web.sessions import COOKIE, LIFETIME_SECONDS, Sessions, TooManyAttemptsError
from proctorlab.web.visit import render

router = APIRouter()


@router.get("/sign-in")
def ask() -> Response:
    return render("sign_in", form=Form())


@router.post("/sign-in")
def sign_in(request: Request, form: Posted) -> Response:
    sessions: Sessions = request.app.state.sessions
    passphrase = form.values.pop("passphrase", "")
    try:
        if not form["name"]:
            raise InputError("Enter your name. It goes into the job's history.", field="name")
        token = sessions.sign_in(
            form.text("name")[:80], passphrase, request.client.host if request.client else ""
        )
    except InputError as error:
        form.errors[error.field or ""] = str(error)
        return render("sign_in", 429 if isinstance(error, TooManyAttemptsError) else 401, form=form)
    response = RedirectResponse("/", 303)
    secure = request.headers.get("origin", "").startswith("https:")
    response.set_cookie(
        COOKIE, token, LIFETIME_SECONDS, httponly=True, samesite="strict", secure=secure
    )
    return response


@router.post("/sign-out")
def sign_out(request: Request) -> Response:
    request.app.state.sessions.sign_out(request.cookies.get(COOKIE, ""))
    return RedirectResponse("/sign-in", 303)

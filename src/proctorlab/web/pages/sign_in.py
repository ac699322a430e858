"""Signing in and out, where the app is open to other computers."""

from fastapi import APIRouter, Request
from fastapi.responses import RedirectResponse, Response

from proctorlab.errors import InputError
from proctorlab.firm.records import LONGEST_NAME, key_of
from proctorlab.web.forms import Form, Posted
from proctorlab.web.guard import FIELD_PAGE
from proctorlab.web.sessions import COOKIE, LIFETIME_SECONDS, Sessions, TooManyAttemptsError
from proctorlab.web.visit import render

router = APIRouter()


def _page(request: Request, form: Form, status: int = 200) -> Response:
    return render("sign_in", status, form=form, shared=request.app.state.sessions.has_passphrase)


def with_session(request: Request, token: str, response: Response) -> Response:
    """In place of any that the browser had."""
    request.app.state.sessions.sign_out(request.cookies.get(COOKIE, ""))
    secure = request.headers.get("origin", "").startswith("https:")
    response.set_cookie(
        COOKIE, token, LIFETIME_SECONDS, httponly=True, samesite="strict", secure=secure
    )
    return response


@router.get("/sign-in")
def ask(request: Request) -> Response:
    return _page(request, Form())


@router.post("/sign-in")
def sign_in(request: Request, form: Posted) -> Response:
    sessions: Sessions = request.app.state.sessions
    secret, name = form.values.pop("passphrase", ""), form.text("name")[:LONGEST_NAME]
    firm = request.scope["site"].folder.store.read()
    try:
        if not key_of(name):
            raise InputError("Enter your name. It goes into the job's history.", field="name")
        token = sessions.sign_in(name, secret, request.client.host if request.client else "", firm)
    except InputError as error:
        form.errors[error.field or ""] = str(error)
        return _page(request, form, 429 if isinstance(error, TooManyAttemptsError) else 401)
    then = request.query_params.get("then", "")
    onward = RedirectResponse(then if FIELD_PAGE.fullmatch(then) else "/", 303)
    return with_session(request, token, onward)


@router.post("/sign-out")
def sign_out(request: Request) -> Response:
    request.app.state.sessions.sign_out(request.cookies.get(COOKIE, ""))
    return RedirectResponse("/sign-in", 303)

"""`proctorlab serve`"""

import os
import sys
import webbrowser
from contextlib import ExitStack
from pathlib import Path

import click

from proctorlab.cli import terminal
from proctorlab.errors import InputError, listed

PASSPHRASE_VARIABLE = "PROCTORLAB_PASSPHRASE"
_PEM = click.Path(exists=True, dir_okay=False, path_type=Path)
_USUAL_JOB = "my-job"


@click.command("serve")
@click.argument("project", type=click.Path(), required=False)
@click.option("--port", type=click.IntRange(0, 65535), help="Default: 8350, or any free port.")
@click.option("--no-browser", is_flag=True, help="Do not open the browser.")
@click.option(
    "--host", default="127.0.0.1", help="Address to listen on; 0.0.0.0 for a site network."
)
@click.option(
    "--allow-host", multiple=True, metavar="NAME", help="A further name that the app is reached by."
)
@click.option("--certificate", type=_PEM, help="Serve HTTPS, which a phone needs to work offline.")
@click.option("--key", type=_PEM, help="The certificate's private key.")
@click.option(
    "--single", is_flag=True, help="If it was started this way and is still running, open that."
)
def command(
    project: str | None,
    port: int | None,
    no_browser: bool,
    host: str,
    allow_host: tuple[str, ...],
    certificate: Path | None,
    key: Path | None,
    single: bool,
) -> None:
    """Open the app in the browser.

    PROJECT is a folder of jobs, or one job's file, which is made if it is new. With none, the
    jobs are in the folder proctorlab in your home folder.

    With --host or --allow-host, everyone must sign in. If the firm has no engineer's account, a
    shared passphrase is asked for. It can always be given in the variable PROCTORLAB_PASSPHRASE.

    \b
    proctorlab serve
    proctorlab serve jobs/ --host 0.0.0.0
    proctorlab serve ring-road.proctorlab
    """
    # Imported here, so that `proctorlab --help` does not wait for the web framework.
    from proctorlab.firm.store import Store
    from proctorlab.project import creating
    from proctorlab.project.database import Database
    from proctorlab.web import server
    from proctorlab.web.app import create_app, create_firm_app
    from proctorlab.web.guard import is_loopback
    from proctorlab.web.running import Running
    from proctorlab.web.sessions import Sessions

    if bool(certificate) != bool(key):
        raise InputError("Give both --certificate and --key.")
    if tls := (certificate, key) if certificate and key else None:
        server.check_certificate(*tls)
    scheme, (folder, job) = "https" if tls else "http", _places(project)
    store, sessions = Store(folder), None
    passphrase = os.environ.get(PASSPHRASE_VARIABLE)
    if passphrase or allow_host or not is_loopback(host):
        has_engineer = store.read().has_engineer
        sessions = Sessions(passphrase or (None if has_engineer else _ask_passphrase()))
    with ExitStack() as held:
        running = Running(folder)
        if single:
            _make(folder)
            if elsewhere := held.enter_context(running.claimed()):
                terminal.say(f"proctorlab is at {elsewhere}\nIt was running already.")
                if not no_browser:
                    webbrowser.open(elsewhere)
                return
        listener = held.enter_context(server.listen(host, port))
        if job and not job.exists():
            settings = store.read_or_blank().details.for_new_job(job.stem)
            creating.create(job, settings, creating.login_name())
        origins = server.reachable_at(listener, scheme)
        if job and project:
            app = create_app(Database.open(job), sessions, allow_host, origins)
            kept = f"The job is kept in {job.resolve()}"
        else:
            _make(folder)
            app = create_firm_app(folder, sessions, allow_host, _USUAL_JOB if job else "", origins)
            kept = f"The jobs are kept in {folder.resolve()}"
        address = server.address_of(listener, scheme)
        if single:
            running.announce(address)
        stop = "Leave this window open while you work. To stop, close it or press Ctrl+C."
        terminal.say(f"proctorlab is at {address}\n{kept}\n{stop}")
        if not is_loopback(host):
            where = f" at {listed(origins, 'or')}" * bool(origins)
            plain = " The traffic is not encrypted unless TLS is put in front." * (not tls)
            terminal.tell(f"Other computers can connect{where}.{plain}")
        server.run(listener, app, None if no_browser else address, tls)


def _places(project: str | None) -> tuple[Path, Path | None]:
    """The firm's folder, and the job that is served at the root."""
    if not project:
        folder = Path.home() / "proctorlab"
        return folder, folder / f"{_USUAL_JOB}.proctorlab"
    path = Path(project)
    # A closing slash is the only way to say that a name not yet in use is a folder's.
    return (path, None) if path.is_dir() or project.endswith(("/", os.sep)) else (path.parent, path)


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made ({error.strerror}).") from None


def _ask_passphrase() -> str:
    if not sys.stdin.isatty():
        raise InputError(
            f"Opening the app to other computers needs a passphrase. Set {PASSPHRASE_VARIABLE}. "
            "Or first start it on this computer alone, and add an engineer under People."
        )
    return str(click.prompt("Passphrase for signing in", hide_input=True, confirmation_prompt=True))

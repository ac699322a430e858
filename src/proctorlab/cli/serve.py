"""`proctorlab serve`"""

import os
import sys
from pathlib import Path

import click

from proctorlab.cli import options, terminal
from proctorlab.errors import InputError

PASSPHRASE_VARIABLE = "PROCTORLAB_PASSPHRASE"


@click.command("serve")
@click.argument("project", type=options.OUT_FILE, required=False)
@click.option("--port", type=click.IntRange(0, 65535), help="Default: 8350, or any free port.")
@click.option("--no-browser", is_flag=True, help="Do not open the browser.")
@click.option(
    "--host", default="127.0.0.1", help="Address to listen on; 0.0.0.0 for a site network."
)
@click.option(
    "--allow-host", multiple=True, metavar="NAME", help="A further name that the app is reached by."
)
def command(
    project: Path | None, port: int | None, no_browser: bool, host: str, allow_host: tuple[str, ...]
) -> None:
    """Open the app in the browser. PROJECT is made if it is new.

    With --host or --allow-host, everyone must sign in. The passphrase is asked for, or taken from
    the variable PROCTORLAB_PASSPHRASE.

    \b
    proctorlab serve
    proctorlab serve ring-road.proctorlab --host 0.0.0.0
    """
    # Imported here, so that `proctorlab --help` does not wait for the web framework.
    from proctorlab.project import creating
    from proctorlab.project.database import Database
    from proctorlab.project.stored import Settings
    from proctorlab.web import server
    from proctorlab.web.guard import is_loopback
    from proctorlab.web.sessions import Sessions

    shared = bool(allow_host) or not is_loopback(host)
    passphrase = os.environ.get(PASSPHRASE_VARIABLE) or (_ask_passphrase() if shared else None)
    sessions = Sessions(passphrase) if passphrase else None
    path = project or Path.home() / "proctorlab" / "my-job.proctorlab"
    with server.listen(host, port) as listener:
        is_new = not path.exists()
        database = (
            creating.create(path, Settings(job=path.stem), creating.login_name())
            if is_new
            else Database.open(path)
        )
        address = server.address_of(listener)
        terminal.say(
            f"proctorlab is at {address}\nThe job is kept in {path.resolve()}\nPress Ctrl+C to "
            f"stop."
        )
        if not is_loopback(host):
            terminal.tell(
                "Other computers can connect. The traffic is not encrypted unless TLS is put in "
                "front."
            )
        server.run(
            listener, database, sessions, allow_host, browse_to=None if no_browser else address
        )


def _ask_passphrase() -> str:
    if not sys.stdin.isatty():
        raise InputError(
            f"Opening the app to other computers needs a passphrase. Set {PASSPHRASE_VARIABLE}."
        )
    return str(click.prompt("Passphrase for signing in", hide_input=True, confirmation_prompt=True))

"""The process of a private Prefect server. It ends, and removes its PREFECT_HOME, when its driver dies."""

import gc
import os
import shutil
import socket
import sys
from threading import Thread

_SETTINGS = {
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
}


def main(descriptor: int) -> None:
    Thread(target=_end_with_driver, daemon=True).start()
    os.environ.update(_SETTINGS)
    gc.disable()  # starting builds a great many objects that all stay

    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=True, final=True)
    gc.freeze()
    gc.enable()
    server = uvicorn.Server(uvicorn.Config(app, log_level="error", lifespan="on"))
    server.run([socket.socket(fileno=descriptor)])


def _end_with_driver() -> None:
    os.read(0, 1)
    shutil.rmtree(os.environ["PREFECT_HOME"], ignore_errors=True)
    os._exit(0)


if __name__ == "__main__":
    main(int(sys.argv[1]))

"""docs/protocol.md is enough to write a client: its own code and bytes are run here, without ours."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from colour_transfer.client.address import Address
from colour_transfer.common import limits
from colour_transfer.common.geometry import FIT_PIXELS, REGRAIN_ALIGNMENT, REGRAIN_MARGIN
from colour_transfer.core.look import Look
from colour_transfer.core.recolour.blend import blend
from colour_transfer.server.control import start_engine

TESTS = Path(__file__).parents[1]
PAGE = (TESTS.parent / "docs" / "protocol.md").read_text(encoding="utf-8")


def fenced(language):
    return re.search(f"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]


@pytest.mark.parametrize("tcp", [False, True])
def test_the_documented_client_and_frame_work(engine_home, tcp):
    start_engine(tcp=tcp)
    client = {}
    exec(fenced("python"), client)
    with client["connection"] as connection, client["stream"]:
        greys = np.frombuffer(client["greys"], np.uint8).reshape(1, 256, 3)
        assert client["sepia"] == blend(greys, [Look.from_dict(client["looks"][0])], strength=0.8).tobytes()
        red, green, blue = client["sepia"][384:387]
        assert red > green > blue

        connection.sendall(bytes.fromhex(re.sub("#.*", "", fenced("text"))))
        inverse = {"width": 2, "height": 1, "depth": "u8", "channels": "Y", "data": b"\xff\x37"}
        assert client["receive"]() == {"reply": "ok", "pixels": inverse}

        assert client["address"].keys() == json.loads(fenced("json")).keys()
        assert [name for name in client["call"]("status") if f"`{name}`" not in PAGE] == []


def test_the_first_address_format_is_still_read():
    assert Address.read(TESTS / "fixtures" / "engine-address-1") == Address(
        4242, 50123, "5f0c2a9e", "b71d04c3"
    )


def test_the_stated_limits_are_the_real_ones():
    statements = [
        f"{limits.MAX_HELLO_BYTES:,} bytes",
        f"{limits.MAX_MESSAGE_BYTES >> 20} MiB, nested {limits.MAX_NESTING} deep",
        f"{limits.MAX_LIST_ITEMS:,} items in a list, {limits.MAX_MAP_ITEMS} in a map",
        f"{limits.MAX_ATTACHMENTS}, of {limits.MAX_ATTACHED_BYTES >> 30} GiB",
        f"{limits.MAX_PIXELS:,}, and {limits.MAX_SIDE:,} a side",
        f"Profile | {limits.MAX_PROFILE_BYTES >> 20} MiB",
        f"file | {limits.MAX_FILE_BYTES >> 20} MiB",
        f"Thumbnail | {limits.MAX_THUMBNAIL_SIDE:,}",
        f"Connections | {limits.MAX_CONNECTIONS}",
        f"reading | {limits.SILENCE_SECONDS} s",
        f"at most {FIT_PIXELS:,} pixels",
        f"{REGRAIN_MARGIN} more rows",
        f"a multiple of {REGRAIN_ALIGNMENT},",
    ]
    assert [statement for statement in statements if statement not in PAGE] == []

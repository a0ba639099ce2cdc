import json
import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cortex.core.errors import Invalid
from cortex.gateway.frames import require_whole, split_upload
from tests.gateway.client import frame, sha256

seeded = settings(derandomize=True, database=None, max_examples=60, deadline=None)
chunks = st.binary(max_size=64)


def header_for(chunk, offset=0):
    return {"workspace_id": "w", "upload_id": "u", "offset": offset, "len": len(chunk), "chunk_sha256": sha256(chunk)}


def parse(data):
    header, chunk = split_upload(data)
    require_whole(header, chunk)
    return header.model_dump(), chunk


@seeded
@given(chunks, st.integers(0, 2**53))
def test_a_frame_gives_back_its_header_and_chunk(chunk, offset):
    assert parse(frame(header_for(chunk, offset), chunk)) == (header_for(chunk, offset), chunk)


@seeded
@given(chunks, st.data())
def test_a_frame_that_is_cut_anywhere_is_refused(chunk, data):
    whole = frame(header_for(chunk), chunk)
    with pytest.raises(Invalid):
        parse(whole[: data.draw(st.integers(0, len(whole) - 1))])


@seeded
@given(chunks, st.integers(0, 255), st.data())
def test_one_changed_byte_is_refused_or_leaves_the_chunk_whole(chunk, byte, data):
    changed = bytearray(frame(header_for(chunk), chunk))
    changed[data.draw(st.integers(0, len(changed) - 1))] = byte
    try:
        found = parse(bytes(changed))[1]
    except Invalid:
        return
    assert found == chunk


@seeded
@given(st.binary() | st.recursive(st.none() | st.floats() | st.text(), st.lists).map(json.dumps).map(str.encode))
def test_a_header_that_is_not_ours_is_refused(header):
    with pytest.raises(Invalid):
        parse(b"ARTU" + struct.pack(">I", len(header)) + header)

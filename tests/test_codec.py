import math
import struct
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from copula_risk.codec import FORMAT_VERSION, StoredFormatError, content_id, decode, encode, stored
from copula_risk.errors import Notice
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.history import History

plain = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text(),
    lambda inner: (
        st.lists(inner).map(tuple) | st.dictionaries(st.sampled_from(["float", "array", "class", "é"]), inner)
    ),
    max_leaves=10,
)


def record(header, version=FORMAT_VERSION, tail=b""):
    return b"CRSK" + struct.pack("<IQ", version, len(header)) + header + tail


@given(plain)
def test_plain_values_come_back(value):
    assert repr(decode(encode(value), object)) == repr(value)


@given(
    arrays(st.sampled_from(["<f8", ">f8", "f4", "i8", "?", "M8[D]"]), array_shapes(min_dims=0, min_side=0))
)
def test_arrays_come_back_aligned_and_writable(array):
    _, back = decode(encode((np.ones(1, bool), array.T)), tuple)
    np.testing.assert_array_equal(back, array.T)
    assert (back.shape, back.dtype) == (array.T.shape, array.dtype.newbyteorder("<"))
    assert back.flags.aligned
    assert back.flags.writeable
    assert back.flags.c_contiguous


def test_classes_numpy_scalars_and_nan():
    values = (Notice("a", "b"), CurveSpec(quote="par", pillars={"1Y": 1}), np.float32(0.5), np.nan)
    *back, nan = decode(encode(values), tuple)
    assert back == list(values[:3])
    assert math.isnan(nan)


def test_the_bytes_of_the_first_format_never_change():
    header = (
        b'[{"class":"notice","fields":{"code":"a","message":"b"%s}},{"array":"<f8","shape":[1],"offset":0}]'
    )
    value, later_fields = (Notice("a", "b"), np.array([1.5])), b',"series":[],"severity":"warning"'
    assert encode(value) == record(header % later_fields, 1, struct.pack("<d", 1.5))
    assert decode(record(header % b"", 1, struct.pack("<d", 1.5)), tuple) == value


def test_ids_follow_content_and_not_memory_layout():
    matrix = np.arange(6.0).reshape(2, 3)
    assert content_id(matrix) == content_id(np.asfortranarray(matrix).astype(">f8"))
    assert (
        len({content_id(each) for each in (matrix, matrix.reshape(3, 2), matrix + 1e-15, "ab", ("a", "b"))})
        == 5
    )


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"\x80\x04\x95 a pickle, which is never loaded",
        record(b"null", FORMAT_VERSION + 1),
        record(b"{not json"),
        record(b'{"class":"from_the_future","fields":{}}'),
        record(b'{"class":"notice","fields":{"code":"a","message":"b","new":1}}'),
        record(b'{"class":"curve_spec","json":{"pillars":{}}}'),
        record(b'{"array":"|O","shape":[1],"offset":0}', tail=bytes(8)),
        encode(np.ones(4))[:-1],
    ],
)
def test_what_cannot_be_read_says_so(data):
    with pytest.raises(StoredFormatError):
        decode(data, object)


def test_a_record_of_another_class_is_refused():
    with pytest.raises(StoredFormatError, match="Notice, not a History"):
        decode(encode(Notice("a", "b")), History)


def test_only_marked_classes_are_written_and_a_tag_has_one_class():
    @dataclass
    class Unmarked:
        pass

    with pytest.raises(TypeError, match="cannot be stored"):
        encode(Unmarked())
    with pytest.raises(TypeError, match="taken"):
        stored("notice")(Unmarked)

"""Running neural networks. This is the only module that imports ONNX Runtime, so that its telemetry stays off.

ONNX Runtime's wheels come months after each new Python, and never to some Macs. There OpenCV runs the same networks, to
the same results within rounding, at about half the speed.
"""

import os
import sys
from collections.abc import Callable, Iterator
from functools import lru_cache
from threading import Lock

import cv2
import numpy as np

from cuelift.arrays import Floats

Network = Callable[[Floats], list[Floats]]  # from its one input to its outputs; threads may share it

_LEAST_OPENCV = 5  # earlier ones need fixed shapes, and lack operators
_KEPT_SHAPES = 4  # each takes about 50 MB for the text recogniser
_METADATA_FIELD, _KEY_FIELD, _VALUE_FIELD = 14, 1, 2  # in onnx.proto
_COUNTED_BYTES = 2  # the wire type of strings and messages


def open_network(model: bytes) -> Network:
    """An ONNX model, ready to run on the CPU. Raises ImportError if nothing that is installed can run it."""
    try:
        return _in_onnx_runtime(model)
    except ImportError:
        if cv2.getVersionMajor() < _LEAST_OPENCV:
            raise
    return _in_opencv(model)


def _in_onnx_runtime(model: bytes) -> Network:
    # Unless this is set before the import, ONNX Runtime writes a device id in the home folder and reports to its maker.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    onnxruntime.disable_telemetry_events()  # on Windows it also writes to the system's event tracing
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 3  # errors only
    session = onnxruntime.InferenceSession(model, options, ["CPUExecutionProvider"])
    (only_input,) = session.get_inputs()
    return lambda batch: list(session.run(None, {only_input.name: batch}))


def _in_opencv(model: bytes) -> Network:
    one_at_a_time = Lock()

    @lru_cache(_KEPT_SHAPES)
    def loaded(shape: tuple[int, ...] | None) -> cv2.dnn.Net:
        return cv2.dnn.readNetFromONNX(np.frombuffer(model, np.uint8))

    def run(batch: Floats) -> list[Floats]:
        with one_at_a_time:
            # OpenCV 5.1 for Windows can abort when a network that has run is given another shape.
            network = loaded(batch.shape if sys.platform == "win32" else None)
            network.setInput(np.ascontiguousarray(batch))
            return [np.array(output) for output in network.forward(network.getUnconnectedOutLayersNames())]

    return run


def metadata_of(model: bytes) -> dict[str, str]:
    """The notes that an ONNX model carries, which OpenCV does not read."""
    entries = (dict(_fields(data)) for number, data in _fields(memoryview(model)) if number == _METADATA_FIELD)
    return {str(entry[_KEY_FIELD], "utf-8"): str(entry.get(_VALUE_FIELD, b""), "utf-8") for entry in entries}


def _fields(message: memoryview) -> Iterator[tuple[int, memoryview]]:
    """The numbered strings and messages in a Protocol Buffers message whose other fields are all integers."""
    at = 0
    while at < len(message):
        tag, at = _varint(message, at)
        length, at = _varint(message, at)
        if tag & 7 == _COUNTED_BYTES:
            yield tag >> 3, message[at : at + length]
            at += length


def _varint(message: memoryview, start: int) -> tuple[int, int]:
    """The integer that starts here, and where it ends."""
    end = next(at for at in range(start, len(message)) if message[at] < 128) + 1
    return sum((byte & 127) << 7 * place for place, byte in enumerate(message[start:end])), end

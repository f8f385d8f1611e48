"""Networks give the same results with either runner, and neither tells anyone of it."""

import sys

import cv2
import numpy as np
import pytest

from cuelift.inference import metadata_of, open_network
from cuelift.match.bar import ocr


def lettering(text):
    picture = np.zeros((48, 30 * len(text)), np.uint8)
    return cv2.putText(picture, text, (4, 36), cv2.FONT_HERSHEY_SIMPLEX, 1.2, 255, 2)


@pytest.mark.skipif(cv2.getVersionMajor() < 5, reason="this OpenCV cannot run the networks")
def test_opencv_stands_in_for_onnx_runtime(monkeypatch):
    model = ocr._model()
    usual = open_network(model)
    onnxruntime = pytest.importorskip("onnxruntime")
    assert metadata_of(model) == onnxruntime.InferenceSession(model).get_modelmeta().custom_metadata_map
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    stand_in = open_network(model)
    batches = [np.tile(lettering(text) / np.float32(127.5) - 1, (1, 3, 1, 1)) for text in ("64", "SELBY", "38")]
    for batch, (found,) in zip(batches, [stand_in(batch) for batch in batches], strict=True):
        np.testing.assert_allclose(found, usual(batch)[0], atol=1e-4)


def test_text_is_read_with_whichever_runner_is_installed():
    assert "".join(it.text for it in ocr.recognise(lettering("SELBY"))) == "SELBY"


def test_an_old_opencv_is_no_stand_in(monkeypatch):
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    monkeypatch.setattr(cv2, "getVersionMajor", lambda: 4)
    with pytest.raises(ocr.RecogniserError, match="onnxruntime does not load"):
        ocr._recogniser.__wrapped__()

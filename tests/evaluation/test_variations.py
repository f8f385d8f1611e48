import numpy as np
import pytest

from cuelift.evaluation.variations import ablate, choose_cue_balls, configurations
from cuelift.game.colours import BLUE, WHITE
from cuelift.game.snooker import SNOOKER
from cuelift.identity.costs import Constants, Features
from cuelift.identity.decision import decide
from cuelift.pipeline.picture import find_scene
from cuelift.pipeline.settings import Settings
from cuelift.synthetic.stills import make_still

USUAL = Constants().weights()


@pytest.mark.parametrize("name", USUAL)
def test_each_constant_goes_alone_from_disabled_to_dominant(name):
    group = [each.constants.weights() for each in configurations() if each.varied == name]
    factors = [constants[name] / USUAL[name] for constants in group]
    assert len(group) == 26
    assert [factors[0], factors[13], factors[-1]] == pytest.approx([0, 1, 32])
    assert all({**constants, name: USUAL[name]} == USUAL for constants in group)


def test_the_joint_samples_are_a_seeded_latin_hypercube():
    joint = [list(each.constants.weights().values()) for each in configurations(seed=3)[26 * len(USUAL) :]]
    strata = np.floor((np.log(np.divide(joint, list(USUAL.values()))) / np.log(4) + 1) / 2 * 72)
    assert (np.sort(strata, axis=0) == np.arange(72)[:, None]).all()
    assert configurations(seed=3) == configurations(seed=3) != configurations(seed=4)
    assert configurations(0, 0) == ()


@pytest.mark.parametrize("candidates", [1, 2, 9, 30])
def test_the_batch_chooses_as_the_decision_does(candidates):
    random = np.random.default_rng(candidates)
    features = Features(*(random.uniform(0, most, (candidates, 8)) for most in (60, 4, 0.5, 0.5)))
    constants = [each.constants for each in configurations()]
    expected = [decide(features.costs(each), each, SNOOKER.inventory).cue for each in constants]
    assert choose_cue_balls(features, constants, SNOOKER.inventory).tolist() == [
        -1 if it is None else it for it in expected
    ]
    assert candidates < 9 or len(set(expected)) > 1


def test_only_the_inventory_keeps_a_second_blue_out():
    scene = find_scene(make_still(3, (960, 540)).bgr, Settings())
    blue = int(np.argmax(ablate(scene)["nothing"] == BLUE))
    slots = ablate(type(scene)(scene.camera, np.vstack([scene.candidates, scene.candidates[blue]]), scene.palette))
    assert [(slots[name] == BLUE).sum() for name in ("nothing", "inventory")] == [1, 2]
    assert all((slots[name] == WHITE).sum() == 1 for name in ("nothing", "inventory"))

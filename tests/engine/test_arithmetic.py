from xlpension.engine.arithmetic import without_noise


def test_floating_point_noise_is_0_and_a_cent_is_kept():
    assert without_noise(0.1 + 0.2 - 0.3, 0.3) == 0
    assert without_noise(-0.01, 50e9) == -0.01
    assert without_noise(1e-20, 0) == 1e-20

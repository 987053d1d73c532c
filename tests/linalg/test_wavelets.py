import numpy as np
import pytest
import pywt

from sortedl1 import Wavelet


@pytest.mark.parametrize("name", ["haar", "db10", "sym8", "coif3"])
@pytest.mark.parametrize(("n", "level"), [(1, None), (7, 5), (100, None), (257, 4), (256, 8)])
def test_wavelets_are_square_and_orthonormal_at_any_length(name, n, level):
    basis = Wavelet(n, name, level)
    matrix = basis.analyse(np.eye(n))
    assert np.allclose(matrix @ matrix.T, np.eye(n), atol=1e-9)
    assert np.allclose(basis.synthesise(matrix), np.eye(n), atol=1e-9)
    assert [i for _, band in basis.bands for i in range(n)[band]] == list(range(n))


def test_the_default_basis_is_db10_at_level_5():
    x, basis = np.random.default_rng(0).standard_normal(1024), Wavelet(1024)
    bands = pywt.wavedec(x, "db10", "periodization", 5)
    for (_, band), expected in zip(basis.bands, bands, strict=True):
        assert basis.analyse(x)[band] == pytest.approx(expected)


@pytest.mark.parametrize("name", ["dmey", "bior2.2", "nonsense"])
def test_a_wavelet_that_is_not_orthonormal_is_refused(name):
    with pytest.raises(ValueError, match="not an orthonormal wavelet"):
        Wavelet(64, name)

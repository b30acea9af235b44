"""Prints scipy-signal.tsv, the values that the `signal` feature is tested against.

    pip install scipy && python3 scipy-signal.py > scipy-signal.tsv
"""

import numpy as np
import scipy
from scipy import linalg, signal

random = np.random.default_rng(6)


def noise(n, domain):
    """Samples that f32 holds exactly."""
    re, im = random.integers(-64, 65, (2, n)) / 64
    return re + 1j * im if domain == "complex" else re


def row(function, domain, *lists):
    def text(z):
        return f"{z.real!r},{z.imag!r}" if z.imag else repr(z.real)

    fields = (" ".join(text(complex(z)) for z in np.atleast_1d(values)) for values in lists)
    print(function, domain, *fields, sep="\t")


def fractions(domain, b, a):
    residues, poles, direct = signal.residuez(b, a)
    row("residuez", domain, b, a, residues, poles, direct)


print(f"# Computed by SciPy {scipy.__version__} in f64, by scipy-signal.py.")
print("# A row is a function, its domain, its arguments and its results. A complex value is re,im.")
for domain in "real", "complex":
    for n, k in (1, 1), (7, 3), (7, 4), (6, 6), (3, 8), (4, 7), (2, 6):
        x, kernel = noise(n, domain), noise(k, domain)
        for function in signal.convolve, signal.correlate:
            modes = [function(x, kernel, mode, "direct") for mode in ("full", "same", "valid")]
            row(function.__name__, domain, x, kernel, *modes)

    for n, m, w, a in (
        (1, 3, 0.5j, 2),
        (12, 12, np.exp(-2j * np.pi / 12), 1),
        (9, 20, 0.995 * np.exp(-0.2j), 1.1 * np.exp(0.3j)),
        (20, 7, 1.01 * np.exp(0.4j), 0.9),
    ):
        x = noise(n, domain)
        row("czt", domain, x, w, a, signal.czt(x, m, w, a))
    for n, m, band, rate in (30, 11, [0.25, 0.5], 2), (16, 25, [-300, 1200], 8000):
        x = noise(n, domain)
        row("zoom_fft", domain, x, band, rate, signal.zoom_fft(x, band, m, fs=rate))

    frequencies = np.linspace(-1, 4, 9)
    for lengths in (6, 1), (3, 4), (6, 3), (1, 7):
        b, a = (noise(n, domain) for n in lengths)
        a[0] = 2
        row("freqz", domain, b, a, frequencies, signal.freqz(b, a, frequencies)[1])
        row("lfilter", domain, b, a, signal.lfilter(b, a, signal.unit_impulse(14)))
        if len(a) > 1:
            fractions(domain, b, a)

    for n in 1, 2, 9, 12:
        column, x = noise(n, domain), noise(n, domain)
        column[0] = 5
        product, solution = linalg.circulant(column) @ x, linalg.solve_circulant(column, x)
        row("circulant", domain, column, x, scipy.fft.fft(column), product, solution)

fractions("real", [2, 3, 4], np.poly([-1, -1, -1]))
fractions("real", [1, -1, 0.5, 2, 1, 3, 1], 2 * np.poly([0.5, 0.5, -0.25]))
fractions("real", [1, 2], np.poly([0.5 + 0.5j, 0.5 - 0.5j] * 2 + [2]))
fractions("complex", [1j, 2], np.poly([0.5j, 0.5j, 1 - 1j]))

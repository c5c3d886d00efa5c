"""The sum-frequency force on a fixed cylinder that stands on the seabed, from eigenfunctions.

The first order is MacCamy and Fuchs's (1954), and the second follows Eatock Taylor and Hung (1987). It shares no step
with the product: second derivatives are exact, and the free surface is summed along real radii under a slow fade.
"""

import numpy as np
from scipy import optimize, special

G = 9.81
ORDERS = np.arange(-16, 17)[:, None]


def wavenumber(omega, depth):
    return optimize.brentq(lambda k: G * k * np.tanh(k * depth) - omega**2, 1e-9, 1e3)


def gauss(edges, count):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def harmonics(omega, k, radius, r, scatters):
    """Of the first-order potential in the surface, and of its radial slope: (2, order, r)."""
    reflected = scatters * special.jvp(ORDERS, k * radius) / special.h2vp(ORDERS, k * radius)
    wider = np.arange(-17, 18)[:, None]
    regular, outgoing = special.jv(wider, k * r), special.hankel2(wider, k * r)
    value = regular[1:-1] - reflected * outgoing[1:-1]
    slope = k / 2 * (regular[:-2] - regular[2:] - reflected * (outgoing[:-2] - outgoing[2:]))
    return 1j * G / omega * (-1j) ** ORDERS * np.array([value, slope])


def with_cosine(u, v):
    """The integral round a circle of cos(theta) u v, for fields that are even in theta."""
    return np.pi * ((u[1:] * v[::-1][:-1]).sum(axis=0) + (u[:-1] * v[::-1][1:]).sum(axis=0))


def assisting(total, depth, radius, r, z):
    """The radiation potential of surge over cos(theta)."""
    k, nu = wavenumber(total, depth), total**2 / G
    share = np.sinh(k * depth) / k / (depth / 2 + np.sinh(2 * k * depth) / (4 * k))
    result = share * np.cosh(k * (z + depth)) * special.hankel2(1, k * r) / (k * special.h2vp(1, k * radius))
    for n in range(1, 200):
        x = optimize.brentq(lambda x: x * np.sin(x) + nu * depth * np.cos(x), (n - 0.5) * np.pi, n * np.pi)
        m = x / depth
        share = np.sin(x) / m / (depth / 2 + np.sin(2 * x) / (4 * m))
        slope = -m * (special.kve(0, m * radius) + special.kve(2, m * radius)) / 2
        result = result + share * np.cos(m * (z + depth)) * special.kve(1, m * r) * np.exp(m * (radius - r)) / slope
    return result


def sum_force(a, b, depth, radius):
    """The QTF over the density: of the first order's products, of the incident wave, and of the free surface."""
    ka, kb, total, (na, nb) = wavenumber(a, depth), wavenumber(b, depth), a + b, (a**2 / G, b**2 / G)
    z, dz = gauss(np.linspace(-depth, 0, 9), 8)

    def forcing(slopes, product):
        curvatures = a * (kb**2 - nb**2) + b * (ka**2 - na**2)
        return 0.25j * (curvatures * product - 2 * total * (slopes + na * nb * product))

    u, v = (harmonics(*each, radius, np.array([radius]), True)[0] for each in ((a, ka), (b, kb)))
    product, round_it = with_cosine(u, v)[0], -with_cosine(ORDERS * u, ORDERS * v)[0] / radius**2
    level, rising = (f(ka * (z + depth)) * f(kb * (z + depth)) @ dz for f in (np.cosh, np.sinh))
    squares = (round_it * level + product * ka * kb * rising) / (np.cosh(ka * depth) * np.cosh(kb * depth))
    products = radius / 4 * (squares + a * b / G * product)

    k, amplitudes = ka + kb, -(G**2) / (a * b)
    bound = forcing(-ka * kb * amplitudes, amplitudes) / (G * k * np.tanh(k * depth) - total**2)
    on_wall = special.j1(k * radius) - k * special.jvp(1, k * radius) * assisting(total, depth, radius, radius, z)
    incident = 2 * np.pi * total * radius * bound * (on_wall * np.cosh(k * (z + depth)) / np.cosh(k * depth)) @ dz

    own = wavenumber(total, depth)
    end, step = radius + 4 * depth + 80 / (own - abs(ka - kb)), 5 / (own + k)
    r, dr = gauss(np.append(radius + step * np.array([0, 0.01, 0.1, 0.4]), np.arange(radius + step, end, step)), 6)
    whole = 0
    for scatters, sign in ((True, 1), (False, -1)):
        (u, du), (v, dv) = (harmonics(*each, radius, r, scatters) for each in ((a, ka), (b, kb)))
        slopes = with_cosine(du, dv) - with_cosine(ORDERS * u, ORDERS * v) / r**2
        whole = whole + sign * forcing(slopes, with_cosine(u, v))
    fade = special.erfc(12 * ((r - radius) / (end - radius) - 0.6)) / 2
    return np.array(
        [products, incident, -1j * total / G * (whole * assisting(total, depth, radius, r, 0) * fade * r) @ dr]
    )

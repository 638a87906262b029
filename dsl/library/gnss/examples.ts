// Made-up orbits, with which the examples of this area start.

export const ONE_SATELLITE = `let t = gps(week: 2300, tow: 7200 s)
let sets = table(sat: ["G05"], toe: t, sqrt_a: 5153.6 sqrt(m), e: 0.01, i0: 55 deg, omega0: 60 deg, omega: 0 deg, m0: 0 deg)`;

export const CONSTELLATION = `let t = gps(week: 2300, tow: 7200 s)
let sets = table(
  sat: ["G01", "G02", "G03", "G04", "G05", "G06"], toe: t, sqrt_a: 5153.6 sqrt(m), e: 0.01, i0: 55 deg, omega: 0 deg,
  omega0: [0, -60, 0, 60, -120, -60] deg, m0: [10, 60, 70, 20, 120, 110] deg,
)
let site = geodetic(45 deg, 0 deg, 100 m)`;

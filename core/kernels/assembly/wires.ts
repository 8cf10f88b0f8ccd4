import { madd, ONE, PAIR } from './pairs';

function dot(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return madd(ax, bx, madd(ay, by, f64x2.mul(az, bz)));
}

function turning(ax: v128, ay: v128, bx: v128, by: v128): v128 {
  return f64x2.sub(f64x2.mul(ax, by), f64x2.mul(ay, bx));
}

/** above/below, or 0 where `below` is not over `least`. */
function ratioOver(least: f64, above: v128, below: v128): v128 {
  return v128.and(f64x2.div(above, below), f64x2.gt(below, f64x2.splat(least)));
}

/** From some points to a corner, along one axis. */
function towards(corner: usize, axis: usize, points: usize): v128 {
  return f64x2.sub(v128.load64_splat(corner + axis * ONE), v128.load(points));
}

export function alongSides(
  corners: usize,
  sides: usize,
  x: usize,
  y: usize,
  z: usize,
  count: usize,
  out: usize,
): void {
  for (let at: usize = 0; at < count * ONE; at += PAIR) {
    let ax = towards(corners, 0, x + at);
    let ay = towards(corners, 1, y + at);
    let az = towards(corners, 2, z + at);
    let a = f64x2.sqrt(dot(ax, ay, az, ax, ay, az));
    let total = f64x2.splat(0);
    for (let side: usize = 1; side <= sides; side++) {
      const corner = corners + 3 * side * ONE;
      const bx = towards(corner, 0, x + at);
      const by = towards(corner, 1, y + at);
      const bz = towards(corner, 2, z + at);
      const b = f64x2.sqrt(dot(bx, by, bz, bx, by, bz));
      const both = f64x2.mul(a, b);
      const above = f64x2.mul(turning(ax, ay, bx, by), f64x2.add(a, b));
      const below = f64x2.mul(both, f64x2.add(both, dot(ax, ay, az, bx, by, bz)));
      total = f64x2.add(total, ratioOver(1e-9, above, below));
      ax = bx;
      ay = by;
      az = bz;
      a = b;
    }
    v128.store(out + at, total);
  }
}

/** From the midpoint of the side that starts at a corner to some points, along one axis. */
function fromMidpoint(corner: usize, axis: usize, points: usize): v128 {
  const at = corner + axis * ONE;
  return f64x2.sub(v128.load(points), f64x2.splat((load<f64>(at) + load<f64>(at, 3 * ONE)) / 2));
}

function extentOf(corner: usize, axis: usize): v128 {
  return f64x2.splat(load<f64>(corner + axis * ONE, 3 * ONE) - load<f64>(corner + axis * ONE));
}

export function atMidpoints(
  corners: usize,
  sides: usize,
  x: usize,
  y: usize,
  z: usize,
  count: usize,
  out: usize,
): void {
  for (let at: usize = 0; at < count * ONE; at += PAIR) {
    let total = f64x2.splat(0);
    for (let corner = corners; corner < corners + 3 * sides * ONE; corner += 3 * ONE) {
      const rx = fromMidpoint(corner, 0, x + at);
      const ry = fromMidpoint(corner, 1, y + at);
      const rz = fromMidpoint(corner, 2, z + at);
      const square = dot(rx, ry, rz, rx, ry, rz);
      const above = turning(extentOf(corner, 0), extentOf(corner, 1), rx, ry);
      total = f64x2.add(total, ratioOver(0, above, f64x2.mul(square, f64x2.sqrt(square))));
    }
    v128.store(out + at, total);
  }
}

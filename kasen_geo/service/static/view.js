// Web Mercator, and the part of it that is in view. The world is a unit square.

const EQUATOR_M = 40_075_017
const SCALES = [2 ** 11, 2 ** 27]

export const project = ([lon, lat]) => [lon / 360 + 0.5, 0.5 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / (2 * Math.PI)]

export const unproject = ([x, y]) => [(x - 0.5) * 360, (Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) * 180) / Math.PI]

export function boundsOf(points) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity]
  for (const [x, y] of points) {
    ;[left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)]
  }
  return [left, top, right, bottom]
}

export class View {
  centre = [0.5, 0.5]
  scale = SCALES[0] // pixels across the world

  constructor(canvas) {
    this.canvas = canvas
  }

  get size() {
    return [this.canvas.clientWidth, this.canvas.clientHeight]
  }

  get metresPerPixel() {
    return (EQUATOR_M * Math.cos((unproject(this.centre)[1] * Math.PI) / 180)) / this.scale
  }

  /** The view as it is now, for many points. */
  frame() {
    const { scale, size } = this
    const [left, top] = this.toWorld([0, 0])
    const [right, bottom] = this.toWorld(size)
    const margin = 20 / scale
    return {
      scale,
      size,
      bounds: [left, top, right, bottom],
      toScreen: ([x, y]) => [(x - left) * scale, (y - top) * scale],
      shows: box => box[2] > left - margin && box[0] < right + margin && box[3] > top - margin && box[1] < bottom + margin,
    }
  }

  toWorld(pixel) {
    return this.size.map((length, axis) => this.centre[axis] + (pixel[axis] - length / 2) / this.scale)
  }

  pan(...pixels) {
    this.centre = this.centre.map((value, axis) => value - pixels[axis] / this.scale)
  }

  zoom(factor, about = this.size.map(length => length / 2)) {
    const before = this.toWorld(about)
    this.scale = Math.min(Math.max(this.scale * factor, SCALES[0]), SCALES[1])
    this.pan(...this.toWorld(about).map((value, axis) => (value - before[axis]) * this.scale))
  }

  fit([left, top, right, bottom]) {
    const [width, height] = this.size
    this.centre = [(left + right) / 2, (top + bottom) / 2]
    this.scale = Math.max(Math.min((0.8 * width) / (right - left), (0.8 * height) / (bottom - top), 2 ** 24), SCALES[0])
  }
}

// The map: what is drawn on it, and what the pointer and the keys do.

import { Backdrop, FONT, label } from "./backdrop.js"
import { $ } from "./dom.js"
import { drawMarker, drawReach, stroke, trace } from "./symbols.js"
import { View, boundsOf, project, unproject } from "./view.js"
import { verdicts, vocabulary } from "./words.js"

const JAPAN = boundsOf([[127, 26], [146, 45.6]].map(project))
const CLICK_PIXELS = 11
const MOST_LABELS = 60
const CORNERS = [[1, -1], [1, 1], [-1, -1], [-1, 1]]
const ARROWS = { ArrowLeft: [80, 0], ArrowRight: [-80, 0], ArrowUp: [0, 80], ArrowDown: [0, -80] }

const canvas = $("map")
const view = new View(canvas)
const backdrop = new Backdrop(redraw)
let items = [] // in the order of drawing: reaches under structures, and the worst on top
let [selected, pin, isDue, isFitted] = [null, null, false, true]

export const handlers = { pick: () => {}, point: () => {} }

export function showMunicipalities(features) {
  backdrop.municipalities = features
  redraw()
}

export function show(features, { keepView = false } = {}) {
  const placed = features.filter(feature => feature.geometry)
  items = placed.map(feature => {
    const { type, coordinates } = feature.geometry
    const points = (type === "Point" ? [coordinates] : coordinates).map(project)
    return { feature, points, box: boundsOf(points), isPoint: type === "Point", ...feature.properties }
  })
  items.sort((a, b) => a.isPoint - b.isPoint || verdicts[b.verdict].rank - verdicts[a.verdict].rank)
  selected = null
  isFitted ||= !keepView
  redraw()
}

export function select(feature) {
  selected = items.find(item => item.feature === feature) ?? null
  if (selected) reveal(selected.points[0])
  redraw()
}

export function mark(lonLat) {
  pin = project(lonLat)
  reveal(pin)
  redraw()
}

function reveal(point) {
  if (!view.frame().shows([...point, ...point])) move(() => (view.centre = point))
}

function move(change) {
  isFitted = false
  change()
  redraw()
}

function redraw() {
  if (!isDue) requestAnimationFrame(draw)
  isDue = true
}

function draw() {
  isDue = false
  if (isFitted) view.fit(items.length ? boundsOf(items.flatMap(item => item.points)) : JAPAN)
  const frame = view.frame()
  const pen = canvas.getContext("2d")
  ;[canvas.width, canvas.height] = frame.size.map(length => Math.round(length * devicePixelRatio))
  pen.scale(devicePixelRatio, devicePixelRatio)
  backdrop.draw(pen, frame)

  const seen = items.filter(item => frame.shows(item.box))
  if (selected) drawHalo(pen, selected.points.map(frame.toScreen))
  for (const { points, isPoint, verdict, type } of unhidden(seen, frame)) {
    if (isPoint) drawMarker(pen, frame.toScreen(points[0]), verdict, type)
    else drawReach(pen, points.map(frame.toScreen), verdict)
  }
  drawLabels(pen, frame, seen.filter(item => item.isPoint))
  if (pin) drawPin(pen, frame.toScreen(pin))
  drawScale(pen, frame.size[1])
}

/** Of those that fall on the same few pixels, only the worst. */
function unhidden(seen, frame) {
  const spots = new Map()
  for (const item of seen) {
    const spot = `${item.isPoint} ${item.box.map(edge => Math.round((edge * frame.scale) / 3))}`
    spots.delete(spot)
    spots.set(spot, item)
  }
  return spots.values()
}

/** Each at the first corner where it is clear of every other symbol and label, so that none reads as its neighbour's. */
function drawLabels(pen, frame, points) {
  if (points.length > MOST_LABELS) return
  const around = ([x, y], across, up) => [x - across, y - up, x + across, y + up]
  const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3]
  const taken = new Map(points.map(item => [item, around(frame.toScreen(item.points[0]), 16, 12)]))
  pen.font = FONT
  for (const item of points.reverse()) {
    const [x, y] = frame.toScreen(item.points[0])
    const half = pen.measureText(item.id).width / 2
    const others = [...taken].filter(([owner]) => owner !== item).map(([, box]) => box)
    const spots = CORNERS.map(([right, down]) => [x + right * (half + 8), y + down * 13])
    const spot = spots.find(one => !others.some(box => overlap(box, around(one, half, 7))))
    if (!spot) continue
    taken.set(spot, around(spot, half + 3, 7))
    label(pen, item.id, spot, vocabulary.ink, "center")
  }
}

function drawHalo(pen, points) {
  trace(pen, [points[0], ...points.map(([x, y]) => [x + 0.01, y])])
  pen.lineCap = "round"
  stroke(pen, vocabulary.ink, 30)
  stroke(pen, "#fff", 26)
  pen.lineCap = "butt"
}

function drawPin(pen, [x, y]) {
  Object.assign(pen, { strokeStyle: vocabulary.ink, lineWidth: 2 })
  pen.setLineDash([])
  pen.stroke(new Path2D(`M${x} ${y}m-11 0h8m6 0h8m-11-11v8m0 6v8`))
}

function drawScale(pen, height) {
  const most = 110 * view.metresPerPixel
  const power = 10 ** Math.floor(Math.log10(most))
  const metres = power * ([5, 2].find(step => step * power <= most) ?? 1)
  const [right, y] = [12 + metres / view.metresPerPixel, height - 12]
  trace(pen, [[12, y - 5], [12, y], [right, y], [right, y - 5]])
  stroke(pen, vocabulary.ink, 1.5)
  label(pen, metres < 1000 ? `${metres} m` : `${metres / 1000} km`, [17, y - 10], vocabulary.ink, "left")
}

function distance([x, y], points) {
  const toSegment = ([ax, ay], at) => {
    const [bx, by] = points[at + 1] ?? [ax, ay]
    const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1)
    const share = Math.min(Math.max(along, 0), 1)
    return Math.hypot(x - ax - share * (bx - ax), y - ay - share * (by - ay))
  }
  return Math.min(...points.map(toSegment))
}

function click(pixel) {
  const frame = view.frame()
  const gap = item => distance(pixel, item.points.map(frame.toScreen))
  const near = items.filter(item => frame.shows(item.box) && gap(item) < CLICK_PIXELS).reverse()
  const [first] = near.sort((a, b) => b.isPoint - a.isPoint || Math.floor(gap(a) / 3) - Math.floor(gap(b) / 3))
  if (first) handlers.pick(first.feature)
  else handlers.point(unproject(view.toWorld(pixel)))
}

canvas.onpointerdown = down => {
  if (down.button) return
  let last = down
  canvas.setPointerCapture(down.pointerId)
  canvas.onpointermove = now => {
    if (last === down && Math.hypot(now.x - down.x, now.y - down.y) < 4) return
    move(() => view.pan(now.x - last.x, now.y - last.y))
    last = now
  }
  canvas.onpointerup = canvas.onpointercancel = up => {
    canvas.onpointermove = canvas.onpointerup = canvas.onpointercancel = null
    if (last === down && up.type === "pointerup") click([up.offsetX, up.offsetY])
  }
}
canvas.onwheel = event => {
  event.preventDefault()
  move(() => view.zoom(2 ** (-Math.max(Math.min(event.deltaY, 150), -150) / 250), [event.offsetX, event.offsetY]))
}
canvas.onkeydown = event => {
  const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key]
  if (event.ctrlKey || event.metaKey || !(factor || event.key in ARROWS)) return
  event.preventDefault()
  move(() => (factor ? view.zoom(factor) : view.pan(...ARROWS[event.key])))
}
$("zoom-in").onclick = () => move(() => view.zoom(2))
$("zoom-out").onclick = () => move(() => view.zoom(0.5))
$("fit").onclick = () => move(() => (isFitted = true))
$("tiles").onchange = ({ target }) => {
  backdrop.hasTiles = target.checked
  $("tile-credit").hidden = !target.checked
  redraw()
}
new ResizeObserver(redraw).observe(canvas)

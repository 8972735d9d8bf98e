// One structure, or one reach of a levee, with its checks and what they assume.

import { element, facts } from "./dom.js"
import { badge } from "./symbols.js"
import { factors, fixed, ratio, said, t, verdicts, vocabulary } from "./words.js"

const parts = (...texts) => texts.filter(Boolean).join(" · ")
const reachOf = row => row.reach != null && t(`reach ${row.reach}`, `区間${row.reach}`)
const figure = value => Number(value.toPrecision(4)).toLocaleString("en", { maximumSignificantDigits: 4 })

export function detail(row, checks, assumptions) {
  const type = row.type ?? "levee"
  const [failing, passing] = [checks.filter(one => one.verdict !== "ok"), checks.filter(one => one.verdict === "ok")]
  const place = row.type ? reachOf(row) && t(`worst at ${reachOf(row)}`, `最も厳しいのは${reachOf(row)}`) : reachOf(row)
  const passed = t(`${passing.length} checks passed`, `満足する照査項目 ${passing.length}件`)
  const assumed = [...new Set(assumptions.map(one => said(one, "message")))]
  return [
    element("div", { className: "spread" }, element("h2", {}, row.id, " ", row.name), badge(row.verdict, type)),
    element("p", {}, row.type ? verdicts[row.verdict].meaning : t("The verdict of this reach alone.", "この区間のみの判定です。")),
    facts(
      [t("Type", "種別"), parts(vocabulary.types[type].label, place)],
      [t("Basin", "水系"), row.basin],
      [t("Largest ratio", "最大の比"), ratio(row.max_ratio)],
      [t("Zone", "地域区分"), parts(row.zone, row.municipality)],
      [t("Factors", "補正係数"), factors(row)],
      [t("Boring", "ボーリング"), parts(row.borehole_id, fixed(row.borehole_distance_m, 0, "m"))],
      [t("Ground type", "地盤種別"), row.ground_types ?? row.ground_type],
      [t("Settlement", "沈下量"), fixed(row.settlement_m, 2, "m")],
    ),
    row.zone_note && element("p", { className: "note" }, said(row, "zone_note")),
    assumed.length > 0 &&
      element(
        "details",
        { id: "assumptions" },
        element("summary", {}, t(`Assumptions: ${assumed.length}`, `仮定 ${assumed.length}件`)),
        element("ul", {}, assumed.map(text => element("li", {}, text))),
      ),
    element(
      "div",
      { id: "checks" },
      element("ul", {}, failing.map(check)),
      passing.length > 0 &&
        element("details", { open: !failing.length }, element("summary", {}, passed), element("ul", {}, passing.map(check))),
    ),
  ]
}

function check(row) {
  const isCompared = row.demand != null && row.capacity != null
  const value = row.demand && row.capacity === 0 ? "∞" : ratio(row.ratio)
  return element(
    "li",
    {},
    element("div", { className: "spread" }, element("b", {}, said(row, "title")), badge(row.verdict, null, value ? ` ${value}` : "")),
    element("small", {}, parts(row.clause, row.motion, vocabulary.directions[row.direction], reachOf(row))),
    isCompared && element("small", {}, `${t("Demand / capacity", "応答値 / 限界値")}: ${figure(row.demand)} / ${figure(row.capacity)} ${row.unit ?? ""}`),
    said(row, "message"),
  )
}

// The only way in which the script makes elements. A string becomes text, and never markup.

export const $ = id => document.getElementById(id)

const present = children => children.flat().filter(child => child != null && child !== false)

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...present(children))
  return made
}

export const fill = (parent, ...children) => parent.replaceChildren(...present(children))

export const button = (label, onclick) => element("button", { type: "button", onclick }, label)

export const link = (label, href, target = "") => element("a", { className: "button", href, target }, label)

/** Terms and their values, without those that have none. */
export const facts = (...pairs) =>
  element("dl", {}, pairs.flatMap(([term, value]) => (value ? [element("dt", {}, term), element("dd", {}, value)] : [])))

export function tell(place, message) {
  place.textContent = message ?? ""
  place.hidden = !message
}

/** For an action whose failure has no place of its own to be shown. */
export const guarded = action => (...values) => action(...values).catch(error => tell($("trouble"), error.message))

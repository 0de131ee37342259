/** Builds elements. A string among the children always becomes text, never markup. */

import { Control, DomEvent, type ControlPosition, type Map as LeafletMap } from 'leaflet'

type Attributes = Record<string, string | number>

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = setAttributes(document.createElement(tag), attributes)
  element.append(...children)
  return element
}

export function svg(tag: string, attributes: Attributes, ...children: (Node | string)[]): Element {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag)
  element.append(...children)
  return setAttributes(element, attributes)
}

export function setAttributes<T extends Element>(element: T, attributes: Attributes): T {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value))
  return element
}

export function button(label: Node | string, onClick: () => void): HTMLButtonElement {
  const element = html('button', { type: 'button' }, label)
  element.addEventListener('click', onClick)
  return element
}

export function checkbox(checked: boolean, onChange: (checked: boolean) => void): HTMLInputElement {
  const element = html('input', { type: 'checkbox' })
  element.checked = checked
  element.addEventListener('change', () => onChange(element.checked))
  return element
}

/** Puts an element in a corner of the map. Clicks on it do not reach the map. */
export function addControl<T extends HTMLElement>(
  map: LeafletMap,
  position: ControlPosition,
  element: T,
): T {
  const control = new Control({ position })
  control.onAdd = () => element
  control.addTo(map)
  DomEvent.disableClickPropagation(element)
  return element
}

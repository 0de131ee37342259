/** Whether a point is inside a ring, by counting the edges that a ray from it crosses. */
export function insideRing(ring, [x, y]) {
  const crossings = ring.filter(([ax, ay], i) => {
    const [bx, by] = ring.at(i - 1)
    return ay > y !== by > y && x < ax + ((y - ay) / (by - ay)) * (bx - ax)
  })
  return crossings.length % 2 === 1
}

/** The JSON in the text of a map's page. */
export function dataOf(html) {
  return JSON.parse(/<script id="data" type="application\/json">(.*?)<\/script>/s.exec(html)[1])
}

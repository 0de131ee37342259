// A made-up live feed for live-feed.js and kafka/live-feed.js: three vans that report once a minute.

/** Yields the reports of `hours` hours. Some come out of order, and one has a wrong clock. */
export function* reports(hours) {
  const start = Date.UTC(2024, 4, 6, 8)
  for (let minute = 0; minute < 60 * hours; minute++) {
    for (const [index, van] of ['van-1', 'van-2', 'van-3'].entries()) {
      const delay = minute % 7 === 5 ? 2 : 0
      const angle = (minute - delay) / (15 + 10 * index)
      yield {
        van,
        time:
          minute === 30 && index === 0 ? Date.UTC(2099, 0, 1) : start + 60_000 * (minute - delay),
        lon: 13.4 + 0.05 * (index + 1) * Math.cos(angle),
        lat: 52.5 + 0.02 * Math.sin(2 * angle),
      }
    }
  }
}

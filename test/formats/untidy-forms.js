// Untidy inputs of each kind that the reader has rules for. They join the lists in forms.js.

const json = JSON.stringify
const lines = (...values) => values.map((value) => json(value)).join('\n')
const geographic = true
export const sphere = { target: { radius: 1000, sphere: true, takesLonLat: true } }
export const plane = { target: { radius: 5, sphere: false, takesLonLat: false } }

const places = [
  { lat: 2, lon: 1.5 },
  { lat: 4, lon: -3 },
]
const centre = { lat: 9, lon: 9 }
const feature = (...coordinates) => ({ type: 'Feature', geometry: { type: 'Point', coordinates } })
const collection = { type: 'FeatureCollection', features: [feature(1.5, 2), feature(-3, 4)] }

/** Hexadecimal WKB, from a list of 32-bit integers and of arrays of doubles. */
function wkb(littleEndian, ...parts) {
  const order = littleEndian ? 'LE' : 'BE'
  const encode = (value, type, size) => {
    const bytes = Buffer.alloc(size)
    bytes[`write${type}${order}`](value)
    return bytes.toString('hex')
  }
  const hex = parts.flatMap((part) =>
    Array.isArray(part) ? part.map((v) => encode(v, 'Double', 8)) : encode(part, 'UInt32', 4),
  )
  return `0${+littleEndian}${hex.join('')}`
}

export const untidyForms = {
  // Which columns
  'names inside words': ['n,POPULATION,GPSLAT,GPSLONG\n7,9,2,1.5\n8,9,4,-3', { geographic }],
  'names that a shapefile cut short': ['n,stoplatitu,stoplongit\n7,2,1.5\n8,4,-3', { geographic }],
  'names in another word order': [
    'n,latitude of site,site longitude\n7,2,1.5\n8,4,-3',
    { geographic },
  ],
  'names that only end alike': ['n,nlat,elon\na,2,1.5\nb,4,-3'],
  'names that differ in x and y': ['ycor,xcor\n2,1.5\n4,-3'],
  'degrees beside x and y, on the sphere': [
    'x,y,lat,lon\n7,8,2,1.5\n7,9,4,-3',
    { geographic, options: sphere },
  ],
  'x and y beside degrees, in the plane': [
    'x,y,lat,lon\n1.5,2,48,11\n-3,4,48,12',
    { options: plane },
  ],
  'eastings beside a pair, on the sphere': [
    'easting,northing,geo\n10,20,"2,1.5"\n30,40,"4.0, -3.0"\n30,40,"4.0, -3.0"',
    { geographic, options: sphere, coords: [1.5, 2, -3, 4, -3, 4] },
  ],
  'eastings that are said to be degrees': [
    'easting,northing\n1.5,2\n-3,4',
    { options: { ...sphere, x: 'easting', y: 'northing' } },
  ],
  'WKT that repeats the named columns': [
    'lat,lon,g\n2,1.5,POINT (1.50001 2)\n4,-3,POINT (-3 4)',
    { geographic, columns: ['lon', 'lat'] },
  ],
  'projected values under the names of degrees': [
    'lon,lat\n691000,5334000',
    { options: plane, coords: [691000, 5334000] },
  ],
  'a second column that goes beyond 90': [
    '35.5,139.5\n34.5,135.5\n',
    { options: sphere, coords: [139.5, 35.5, 135.5, 34.5] },
  ],
  'one wrong row among unnamed columns': [
    '1.5,2\n-3,4\n5,95\n',
    { options: { ...sphere, onInvalid: 'skip' }, invalid: 1 },
  ],

  // Whole points
  'pairs without brackets': ['n;coordonnees_gps\na;2.0,1.5\nb;4.0, -3.0', { geographic }],
  'pairs below an address': [
    'n,Location 1\na,"1 Main St\nTown\n(2, 1.5)"\nb,"(4, -3)"\nc,',
    { geographic, missing: 1 },
  ],
  'pairs whose heading gives the order': ['n,lon_lat\na,"(1.5, 2)"\nb,"(-3, 4)"', { geographic }],
  'arrays whose heading gives the order': ['n,LatLng\na,"[2, 1.5]"\nb,"[4, -3]"', { geographic }],
  'pairs in the plane': ['n,position\na,"(1.5, 2)"\nb,"(-3, 4)"'],
  'pairs alone': ['(2.000, 1.500)\n(4.000, -3.000)\n', { geographic }],
  'pairs whose range gives the order': [
    'n,location\na,"(139.5, 35.5)"',
    { geographic, coords: [139.5, 35.5] },
  ],
  'pairs with hemispheres': ["n;at\na;1.5E 2.0N\nb;4°0'N, 3°0'W", { geographic }],
  'a size that is no point': ['u,v,size\n1.5,2,"(3, 4)"\n-3,4,"(5, 6)"'],
  'WKB in both byte orders, with heights': [
    `n,k,g\n1,2,${wkb(false, 1, [1.5, 2])}\n3,4,\\x${wkb(true, 1001, [-3, 4, 9])}\n5,6,${wkb(true, 1, [NaN, NaN])}`,
    { missing: 1 },
  ],
  'a MultiPoint in extended WKB': [
    `g\n${wkb(true, 0x20000004, 4326, 2)}${wkb(true, 1, [1.5, 2])}${wkb(false, 1, [-3, 4])}`,
    { geographic },
  ],
  'objects in cells': [
    `n|at\na|{"lat": 2, "lng": 1.5}\nb|{'type': 'Point', 'coordinates': [-3, 4]}`,
    { geographic },
  ],
  'a pair in a JSON string': [lines({ geo: '2.0,1.5' }, { geo: '4.0,-3.0' }), { geographic }],
  'a JSON array under a telling key': [
    lines({ loc: [1.5, 2] }, { loc: [-3, 4] }, { loc: [] }),
    { missing: 1 },
  ],
  'a JSON array with the latitude first': [
    lines({ latlng: [2, 1.5] }, { latlng: [4, -3] }),
    { geographic },
  ],

  // Angles
  'degrees, minutes and seconds': [
    'lat,lon\n2°00\'00"N,1°30′0″E\n"4° 0\' 0"" N",W 3 00.0',
    { geographic },
  ],
  'angles without a header': ['2.0N 1.5E\n4.0N 3.0W\n', { geographic }],
  'angles in a code page': [Buffer.from("a;b\n2°N;1°30'E\n4°N;3°W", 'latin1'), { geographic }],
  'angles in separate columns': [
    'LatD,LatM,LatS,NS,LonD,LonM,LonS,EW\n2,0,0,N,1,30,0,E\n3,59,60,S,0,0,36,W',
    { geographic, coords: [1.5, 2, -0.01, -4] },
  ],
  'integers of millionths': ['lat_e6,lng_e6\n2000000,1500000\n4000000,-3000000', { geographic }],
  'west in a heading': [
    'Lat (deg N),Long (deg W)\n2,1.5\n4,3',
    { geographic, coords: [-1.5, 2, -3, 4] },
  ],
  'west in a heading over signed values': [
    'Lat (°N),Long (°W)\n2,-1.5\n4,-3',
    { geographic, coords: [-1.5, 2, -3, 4] },
  ],
  'an S that stands for start': ['lat_s,lon_s\n2,1.5\n4,-3', { geographic }],
  'hemispheres under any heading': ['lat,a,lon,b\n2,N,1.5,E\n4,N,3,W', { geographic }],
  'a direction of travel': ['lon,lat,direction\n1.5,2,S\n-3,4,S', { geographic }],
  'hemispheres in JSON': [
    lines(
      { GPSLatitudeRef: 'N', GPSLatitude: 2, GPSLongitudeRef: 'E', GPSLongitude: 1.5 },
      { GPSLatitudeRef: 'North', GPSLatitude: 4, GPSLongitudeRef: 'West', GPSLongitude: 3 },
    ),
    { geographic },
  ],

  // The structure of tables
  'stray quotes after the coordinates, between tabs': ['x\ty\tn\n1.5\t2\t"a\n-3\t4\t5"\n'],
  'stray quotes in one row, between tabs': ['n\tx\ty\tm\n"a\t1.5\t2\t5"\nb\t-3\t4\tc\n'],
  'ditto marks between tabs': ['x\ty\tn\n1.5\t2\t"\n-3\t4\t"\n'],
  'a quoted line break between tabs': ['x\ty\tn\n1.5\t2\t"a\nb"\n-3\t4\tc\n'],
  'quoting turned off': ['n,x,y\n"a,1.5,2\nb",-3,4\n', { options: { quote: false } }],
  'a delimiter at the end of every row': ['x,y,z\n1.5,2,7,\n-3,4,8,\n'],
  'row names between spaces': ['"n" "x" "y"\n"1" "a" 1.5 2\n"2" "b" -3 4\n'],
  'row names that are words': ['x,y\nAlpha,1.5,2\nBeta,-3,4\n'],
  'the output of psql': [' n |  x  | y\n---+-----+---\n a | 1.5 | 2\n b |  -3 | 4\n(2 rows)\n'],
  'a Markdown table': ['| x | y |\n|---|--:|\n| 1.5 | 2 |\n| -3 | 4 |\n'],
  'a row of units': ['t,lat,lon\nUTC,(deg),(deg)\n7,2,1.5\n8,4,-3', { geographic }],
  'a code fence': ['```csv\nx,y\n1.5,2\n-3,4\n```\n'],
  'lines of JSON in a quoted cell': ['n,x,y\n"\n[7,8]\n[7,8]\n",1.5,2\nb,-3,4\n'],
  'a closing EOF': ['1.5 2\n-3 4\nEOF\n'],
  'values out of range': [
    'lat,lon\n400,1\n2,1.5\n0,-9999\n4,-3\n91,181',
    { geographic, options: { onInvalid: 'skip' }, invalid: 3 },
  ],
  'values too large for the radius': [
    'x,y\n1.5,2\n-3.4e38,0\n-3,4',
    { options: { ...plane, onInvalid: 'skip' }, invalid: 1 },
  ],

  // The structure of JSON
  'a list after other lists and a point': [
    json(
      {
        centre,
        tags: [{ a: 1 }],
        bounds: [
          [0, 0],
          [9, 9],
        ],
        elements: [{ id: 1 }, ...places],
      },
      null,
      1,
    ),
    { geographic, missing: 1 },
  ],
  'a list beside a point of the wrapper': [json({ ...centre, near: places }), { geographic }],
  'lists inside a list': [
    json({ routes: places.map((place) => ({ stops: [place] })) }),
    { geographic },
  ],
  'a list in each line': [
    lines(...places.map((p) => ({ centre, data: { items: [p] } }))),
    { geographic },
  ],
  'records that have lists of their own': [
    lines(...places.map((place) => ({ ...place, trail: [centre] }))),
    { geographic },
  ],
  'a list after a header in an array': [json([{ page: 1 }, places]), { geographic, missing: 1 }],
  'a list of positions': [
    json({
      points: [
        [1.5, 2],
        [-3, 4],
      ],
    }),
  ],
  'a list beside the features': [
    json({
      type: 'FeatureCollection',
      labels: [centre],
      features: collection.features,
      pins: [centre],
    }),
    { geographic },
  ],
  'a list by its path': [
    json({ a: [centre], 'b.c': { d: places } }),
    { geographic, options: { records: 'b.c.d' } },
  ],
  'a list by a path with an index': [
    json({ legs: [{ stops: [centre] }, { stops: places }] }),
    { geographic, options: { records: 'legs.1.stops' } },
  ],
  'a FeatureCollection by its path': [
    json({ a: [centre], b: collection }),
    { geographic, options: { records: 'b' } },
  ],
  'a value inside a list, by x and y': [
    json({ a: [{ u: 1, v: 2 }] }),
    { options: { x: 'a.0.u', y: 'a.0.v' }, coords: [1, 2] },
  ],
  'columns as arrays': [
    json({ data: { n: ['a', 'b'], lat: [2, 4], lon: [1.5, -3] } }),
    { geographic },
  ],
  'NaN beside the word in a string': [
    '{"x":1.5,"y":2,"s":"NaN \\" NaN","h":-Infinity}\n{"x":NaN,"y":1}\n{"x":-3,"y":4}',
    { missing: 1 },
  ],
  'a document on one line after one on several': ['{"x":1.5,\n"y":2}\n{"x":-3,"y":4}'],
  'a title above arrays': ['My points\n[1.5,2]\n[-3,4]\n'],
  'a title above a document': [`My points\n${json({ places }, null, 1)}`, { geographic }],
  'a title above NDJSON': [`Export of 3 May\n\n${lines(...places)}`, { geographic }],
  'a comment above a document': [`// saved\n${json({ places }, null, 1)}`, { geographic }],
  'broken first lines of NDJSON': [
    `{"lat":1,"lo\n{"lat":oops}\n{"lat":\n${lines(...places)}`,
    { geographic, options: { onInvalid: 'skip' }, invalid: 3 },
  ],
}

export const untidyFaults = {
  'counts on the sphere': ['name,ward,beds\na,1,15\nb,2,25', 'AMBIGUOUS_INPUT', '"ward"', sphere],
  'counts beside a geometry that is not read': [
    'ward,beds,geom\n1,15,AQEAAA==',
    'AMBIGUOUS_INPUT',
    '"ward"',
  ],
  'counts beside polygons': [
    `a,b,g\n1,2,${wkb(true, 3, 1, 1, [0, 0])}`,
    'UNSUPPORTED_INPUT',
    'Polygon',
  ],
  'WKB that is cut short': [
    `g\n${wkb(true, 1, [1, 2])}\n${wkb(true, 4, 1e9, [1, 2])}`,
    'INVALID_POINT',
    'line 3',
  ],
  'WKT that differs from the named columns': [
    'lat,lon,g\n2,1,POINT (5 6)',
    'AMBIGUOUS_INPUT',
    '("g")',
    sphere,
  ],
  'a trip that ends where it starts': [
    'a_lat,a_lon,b_lat,b_lon\n1,2,1,2',
    'AMBIGUOUS_INPUT',
    '"b_lon"',
    sphere,
  ],
  'UTM on the sphere': ['X_UTM,Y_UTM\n10,20', 'AMBIGUOUS_INPUT', 'not degrees', sphere],
  'a projected SRID on the sphere': [
    'g\nSRID=27700;POINT(10 20)',
    'AMBIGUOUS_INPUT',
    'not degrees',
    sphere,
  ],
  'a projected crs after the features, on the sphere': [
    json({ ...collection, crs: { properties: { name: 'EPSG:25832' } } }),
    'AMBIGUOUS_INPUT',
    'not degrees',
    sphere,
  ],
  'a latitude in the column of longitudes': [
    'lon,lat\n1.5E,2N\n2.5N,1E',
    'INVALID_NUMBER',
    'is a latitude',
  ],
  'too many minutes': ["lon,lat\n1°30'E,2°N\n1°75'E,2°N", 'INVALID_NUMBER', 'line 3'],
  'a sign against its hemisphere': ['lat,NS,lon,EW\n1,N,2,E\n-1,N,2,E', 'INVALID_NUMBER', 'line 3'],
  'an unknown hemisphere': ['lat,NS,lon,EW\n1,N,2,E\n1,N,2,E\n1,N,2,O', 'INVALID_NUMBER', '"O"'],
  'both signs under a heading with a hemisphere': [
    'lat,lon (°W)\n1,2\n1,-2',
    'INVALID_NUMBER',
    '°W',
  ],
  'ditto marks between commas': ['x,y,n\n1,2,"\n3,4,"\n', 'MALFORMED_INPUT', '--no-quote'],
  'a wide first row that ends in an empty field': [
    'n,k,x,y,m\na, b,4,1,2,\nc,3,1,2,\nd,3,1,2,',
    'MALFORMED_INPUT',
    'line 2: the row has 6',
  ],
  'a name with a space before the coordinates': [
    'n x y m\na 1 2 b\nRoute 5 1 2 b',
    'MALFORMED_INPUT',
    'line 3',
  ],
  'an unnamed last column': ['id,x,y\n1,1.5,2.5,9.5\n2,3.5,4.5,9.5', 'MALFORMED_INPUT', '4 fields'],
  'the end of a record above NDJSON': [
    `5,"lon":1}\n${lines(...places)}`,
    'MALFORMED_INPUT',
    'line 1',
  ],
  'columns of different lengths': [
    json({ x: [1, 2], y: [1] }),
    'MALFORMED_INPUT',
    'differ in length',
  ],
  'a time series beside no point': [
    json({
      data: [
        [1, 2],
        [2, 3],
      ],
    }),
    'AMBIGUOUS_INPUT',
    '--records',
  ],
  'a line whose type comes last': [
    json({
      coordinates: [
        [0, 0],
        [1, 1],
      ],
      type: 'LineString',
    }),
    'UNSUPPORTED_INPUT',
    'LineString',
  ],
  'a broken wrapper': [`{"a": ${json(places)}, oops}`, 'MALFORMED_INPUT', 'JSON'],
}

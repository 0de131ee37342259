;; Reads rows of two bare decimal numbers into exactly the doubles that Number() gives, by the
;; method of scan-number.ts. It has no branch on a number's length or sign. Such branches are hard
;; to predict, and they are where a scanner in JavaScript loses its time.
;;
;; pairs.ts fills the memory:
;;   0    32 bytes of 0, then 32 of 255. The 16 bytes at 16 + n select a vector's last n lanes.
;;   64   the same with 15 for 255, which also turns digits into their values
;;   128  five constant vectors: two that find digits, and the factors 10, 100 and 10,000
;;   256  the powers of ten from 10^0 to 10^22
;;   512  the text, and a zero after it
(module
  (memory (export "memory") 2)

  ;; Reads whole rows until one is not of this form. Returns where that one starts, and where the
  ;; output ends. $swap is 8 if y comes first, else 0. Positions count from the row's start.
  (func (export "scan")
    (param $out i32) (param $delimiter i32) (param $mark i32) (param $swap i32) (result i32 i32)
    (local $row i32) (local $feed i32) (local $others i64) (local $start i32) (local $whole i32)
    (local $marked i32) (local $window i32) (local $last i32)
    (local $xMinus i32) (local $xEnd i32) (local $xDigits i32) (local $xDecimals i32) (local $xAfter i32)
    (local $yMinus i32) (local $yEnd i32) (local $yDigits i32) (local $yDecimals i32) (local $yAfter i32)
    (local $a v128) (local $b v128) (local $c v128) (local $lanes v128) (local $bias v128) (local $nine v128)
    (local $feeds v128)
    (local.set $row (i32.const 512))
    (block $stop
      (loop $rows
        ;; The row's line feed, and a bit for each byte that is no digit.
        (local.set $a (v128.load (local.get $row)))
        (local.set $b (v128.load offset=16 (local.get $row)))
        (local.set $c (v128.load offset=32 (local.get $row)))
        (local.set $feeds (i8x16.splat (i32.const 10)))
        (local.set $feed (i32.wrap_i64 (i64.ctz (i64.or (i64.or
          (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $a) (local.get $feeds))))
          (i64.shl (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $b) (local.get $feeds)))) (i64.const 16)))
          (i64.shl (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $c) (local.get $feeds)))) (i64.const 32))))))
        (br_if $stop (i32.eq (local.get $feed) (i32.const 64)))
        (local.set $bias (v128.load (i32.const 128)))
        (local.set $nine (v128.load (i32.const 144)))
        (local.set $others (i64.or (i64.or
          (i64.extend_i32_u (i8x16.bitmask (i8x16.gt_s (i8x16.add (local.get $a) (local.get $bias)) (local.get $nine))))
          (i64.shl (i64.extend_i32_u (i8x16.bitmask (i8x16.gt_s (i8x16.add (local.get $b) (local.get $bias)) (local.get $nine)))) (i64.const 16)))
          (i64.shl (i64.extend_i32_u (i8x16.bitmask (i8x16.gt_s (i8x16.add (local.get $c) (local.get $bias)) (local.get $nine)))) (i64.const 32))))

        ;; Clear the bits of the field's minus and decimal mark. The next bit that is set is then
        ;; the field's end. The mark needs a digit on each side. This code is repeated for y, because
        ;; V8 does not inline calls in WebAssembly.
        (local.set $xMinus (i32.eq (i32.load8_u (local.get $row)) (i32.const 45)))
        (local.set $others (i64.and (local.get $others) (i64.sub (local.get $others) (i64.extend_i32_u (local.get $xMinus)))))
        (local.set $whole (i32.wrap_i64 (i64.ctz (local.get $others))))
        (local.set $marked (i32.eq (i32.load8_u (i32.add (local.get $row) (local.get $whole))) (local.get $mark)))
        (local.set $others (i64.and (local.get $others) (i64.sub (local.get $others) (i64.extend_i32_u (local.get $marked)))))
        (local.set $xEnd (i32.wrap_i64 (i64.ctz (local.get $others))))
        (local.set $xDecimals (i32.sub (i32.sub (local.get $xEnd) (local.get $whole)) (local.get $marked)))
        (local.set $xDigits (i32.sub (local.get $whole) (local.get $xMinus)))
        (br_if $stop (i32.eqz (local.get $xDigits)))
        (br_if $stop (i32.lt_u (local.get $xDecimals) (local.get $marked)))
        (local.set $xDigits (i32.add (local.get $xDigits) (local.get $xDecimals)))
        (local.set $xAfter (select (local.get $xDecimals) (i32.const 32) (local.get $marked)))
        (br_if $stop (i32.ne (i32.load8_u (i32.add (local.get $row) (local.get $xEnd))) (local.get $delimiter)))
        (local.set $others (i64.and (local.get $others) (i64.sub (local.get $others) (i64.const 1))))

        (local.set $start (i32.add (local.get $xEnd) (i32.const 1)))
        (local.set $yMinus (i32.eq (i32.load8_u (i32.add (local.get $row) (local.get $start))) (i32.const 45)))
        (local.set $others (i64.and (local.get $others) (i64.sub (local.get $others) (i64.extend_i32_u (local.get $yMinus)))))
        (local.set $whole (i32.wrap_i64 (i64.ctz (local.get $others))))
        (local.set $marked (i32.eq (i32.load8_u (i32.add (local.get $row) (local.get $whole))) (local.get $mark)))
        (local.set $others (i64.and (local.get $others) (i64.sub (local.get $others) (i64.extend_i32_u (local.get $marked)))))
        (local.set $yEnd (i32.wrap_i64 (i64.ctz (local.get $others))))
        (local.set $yDecimals (i32.sub (i32.sub (local.get $yEnd) (local.get $whole)) (local.get $marked)))
        (local.set $yDigits (i32.sub (local.get $whole) (i32.add (local.get $start) (local.get $yMinus))))
        (br_if $stop (i32.eqz (local.get $yDigits)))
        (br_if $stop (i32.lt_u (local.get $yDecimals) (local.get $marked)))
        (local.set $yDigits (i32.add (local.get $yDigits) (local.get $yDecimals)))
        (local.set $yAfter (select (local.get $yDecimals) (i32.const 32) (local.get $marked)))
        (if (i32.ne (local.get $yEnd) (local.get $feed))
          (then (br_if $stop (i32.ne (i32.load16_u (i32.add (local.get $row) (local.get $yEnd))) (i32.const 0x0a0d)))))

        ;; Load the last 16 digits of each number. Those before the mark come from a load one byte
        ;; earlier, which closes the gap that the mark leaves.
        ;; Neighbouring lanes are then joined into numbers of 2, 4 and 8 digits.
        (local.set $window (i32.sub (local.get $row) (i32.const 16)))
        (local.set $lanes (i32x4.dot_i16x8_s (i16x8.narrow_i32x4_u
          (i32x4.dot_i16x8_s (i16x8.shr_u (i16x8.mul
            (v128.and
              (v128.bitselect
                (v128.load (local.tee $last (i32.add (local.get $window) (local.get $xEnd))))
                (v128.load (i32.sub (local.get $last) (i32.const 1)))
                (v128.load offset=16 (local.get $xAfter)))
              (v128.load offset=80 (local.get $xDigits)))
            (v128.load (i32.const 160))) (i32.const 8)) (v128.load (i32.const 176)))
          (i32x4.dot_i16x8_s (i16x8.shr_u (i16x8.mul
            (v128.and
              (v128.bitselect
                (v128.load (local.tee $last (i32.add (local.get $window) (local.get $yEnd))))
                (v128.load (i32.sub (local.get $last) (i32.const 1)))
                (v128.load offset=16 (local.get $yAfter)))
              (v128.load offset=80 (local.get $yDigits)))
            (v128.load (i32.const 160))) (i32.const 8)) (v128.load (i32.const 176))))
          (v128.load (i32.const 192))))

        (if (i32.lt_u (i32.or (local.get $xDigits) (local.get $yDigits)) (i32.const 16))
          (then
            ;; Both operands are exact, so the one rounding of the division is the correct one.
            (local.set $lanes (f64x2.div
              (f64x2.add
                (f64x2.mul (f64x2.splat (f64.const 1e8)) (f64x2.convert_low_i32x4_s
                  (i8x16.shuffle 0 1 2 3 8 9 10 11 0 1 2 3 8 9 10 11 (local.get $lanes) (local.get $lanes))))
                (f64x2.convert_low_i32x4_s
                  (i8x16.shuffle 4 5 6 7 12 13 14 15 4 5 6 7 12 13 14 15 (local.get $lanes) (local.get $lanes))))
              (v128.load64_lane offset=256 1 (i32.shl (local.get $yDecimals) (i32.const 3))
                (v128.load64_zero offset=256 (i32.shl (local.get $xDecimals) (i32.const 3)))))))
          (else
            (local.set $lanes (f64x2.replace_lane 1
              (f64x2.splat (call $long (i32.add (local.get $window) (local.get $xEnd)) (local.get $xAfter) (local.get $xDigits) (local.get $xDecimals)
                (i32x4.extract_lane 0 (local.get $lanes)) (i32x4.extract_lane 1 (local.get $lanes))))
              (call $long (i32.add (local.get $window) (local.get $yEnd)) (local.get $yAfter) (local.get $yDigits) (local.get $yDecimals)
                (i32x4.extract_lane 2 (local.get $lanes)) (i32x4.extract_lane 3 (local.get $lanes)))))
            (br_if $stop (i64x2.bitmask (local.get $lanes)))))
        (i64.store (i32.add (local.get $out) (local.get $swap)) (i64.or (i64x2.extract_lane 0 (local.get $lanes))
          (i64.shl (i64.extend_i32_u (local.get $xMinus)) (i64.const 63))))
        (i64.store offset=8 (i32.sub (local.get $out) (local.get $swap)) (i64.or (i64x2.extract_lane 1 (local.get $lanes))
          (i64.shl (i64.extend_i32_u (local.get $yMinus)) (i64.const 63))))
        (local.set $out (i32.add (local.get $out) (i32.const 16)))
        (local.set $row (i32.add (local.get $row) (i32.add (local.get $feed) (i32.const 1))))
        (br $rows)))
    (local.get $row)
    (local.get $out))

  ;; A number of up to 18 digits after its leading zeros, or -1. $last is 16 before its end, and its
  ;; last 16 digits are $high and $low.
  (func $long
    (param $last i32) (param $after i32) (param $digits i32) (param $decimals i32) (param $high i32) (param $low i32)
    (result f64)
    (local $top v128)
    (if (i32.gt_u (local.get $digits) (i32.const 23)) (then (return (f64.const -1))))
    (local.set $top (v128.and
      (v128.bitselect
        (v128.load (i32.sub (local.get $last) (i32.const 16)))
        (v128.load (i32.sub (local.get $last) (i32.const 17)))
        (v128.load (local.get $after)))
      (v128.load offset=64 (local.get $digits))))
    (if (i64.ne (i64.shl (i64x2.extract_lane 1 (local.get $top)) (i64.const 16)) (i64.const 0))
      (then (return (f64.const -1))))
    (call $divide
      (i64.add
        (i64.mul (i64.const 10_000_000_000_000_000) (i64.extend_i32_u (i32.add
          (i32.mul (i8x16.extract_lane_u 14 (local.get $top)) (i32.const 10))
          (i8x16.extract_lane_u 15 (local.get $top)))))
        (i64.add
          (i64.mul (i64.const 100_000_000) (i64.extend_i32_u (local.get $high)))
          (i64.extend_i32_u (local.get $low))))
      (f64.load offset=256 (i32.shl (local.get $decimals) (i32.const 3)))))

  ;; The double nearest to a quotient, or -1 if that is too close to call. The method is that of
  ;; scanLong in scan-number.ts: divide, then correct by the exact remainder.
  (func $divide (param $integer i64) (param $divisor f64) (result f64)
    (local $high f64) (local $quotient f64) (local $product f64) (local $correction f64)
    (local $q1 f64) (local $q2 f64) (local $d1 f64) (local $d2 f64) (local $value f64)
    (local.set $high (f64.convert_i64_s (local.get $integer)))
    (local.set $quotient (f64.div (local.get $high) (local.get $divisor)))
    (local.set $product (f64.mul (local.get $quotient) (local.get $divisor)))
    (local.set $q1 (f64.mul (local.get $quotient) (f64.const 134217729)))
    (local.set $q1 (f64.sub (local.get $q1) (f64.sub (local.get $q1) (local.get $quotient))))
    (local.set $q2 (f64.sub (local.get $quotient) (local.get $q1)))
    (local.set $d1 (f64.mul (local.get $divisor) (f64.const 134217729)))
    (local.set $d1 (f64.sub (local.get $d1) (f64.sub (local.get $d1) (local.get $divisor))))
    (local.set $d2 (f64.sub (local.get $divisor) (local.get $d1)))
    (local.set $correction (f64.div
      (f64.add
        (f64.sub
          (f64.sub (local.get $high) (local.get $product))
          (f64.add (f64.add (f64.add
            (f64.sub (f64.mul (local.get $q1) (local.get $d1)) (local.get $product))
            (f64.mul (local.get $q1) (local.get $d2)))
            (f64.mul (local.get $q2) (local.get $d1)))
            (f64.mul (local.get $q2) (local.get $d2))))
        (f64.convert_i64_s (i64.sub (local.get $integer) (i64.trunc_f64_s (local.get $high)))))
      (local.get $divisor)))
    (local.set $value (f64.add (local.get $quotient) (f64.mul (local.get $correction) (f64.const 0x1.000000000001p0))))
    (select (local.get $value) (f64.const -1) (f64.eq (local.get $value)
      (f64.add (local.get $quotient) (f64.mul (local.get $correction) (f64.const 0x0.ffffffffffffp0))))))
)

conditions:
  scanner: ./filters/has-scanner.mjs
requires:
  device: scanner

// The page as one file. Its policy lets nothing run or load but its own script and style.
import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import type { Overview } from './overview.js'
import { STYLE } from './style.js'

export function pageOf(overview: Overview): string {
  const script = readFileSync(new URL('main.js', import.meta.url), 'utf8')
  const hash = (text: string): string =>
    `'sha256-${createHash('sha256').update(text).digest('base64')}'`
  const policy = `default-src 'none'; script-src ${hash(script)}; style-src ${hash(STYLE)}; img-src data:; base-uri 'none'; form-action 'none'`
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>testfilter report</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<body>
<noscript>This page needs JavaScript. "testfilter report --markdown" gives the same figures as text.</noscript>
<script type="application/json" id="overview">${JSON.stringify(overview).replaceAll('<', '\\u003c')}</script>
<script type="module">${script}</script>
</body>
</html>
`
}

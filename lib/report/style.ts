/** The page's style sheet. */
export const STYLE = `
:root { color-scheme: light; --ink: #1f2328; --grey: #59636e; --rule: #d1d9e0; --tint: #f4f6f8; }
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 2rem 1.25rem 4rem; max-width: 72rem; color: var(--ink);
  background: #fff; font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.9rem; line-height: 1.2; }
h2 { margin: 2.75rem 0 .75rem; padding-bottom: .3rem; border-bottom: 1px solid var(--rule);
  font-size: 1.35rem; }
h3 { margin: 1.4rem 0 .4rem; font-size: 1rem; }
p { max-width: 48rem; }
a { color: #0062a0; text-decoration: none; }
a:hover { text-decoration: underline; }
header p { margin: .4rem 0 1rem; color: var(--grey); }
nav { display: flex; flex-wrap: wrap; gap: .2rem 1.1rem; font-size: .875rem; }
.pass { --strong: #116329; --soft: #dff5e3; }
.fail { --strong: #b3121f; --soft: #ffe7e5; }
.not-checked { --strong: #4b545d; --soft: #eceff2; }
.limited-by-precision, .warning { --strong: #7a4b00; --soft: #fff3cd; }
.tally, .warning { max-width: none; padding: .6rem 1rem; border-left: 4px solid var(--strong);
  background: var(--soft); color: var(--strong); }
.tally { font-weight: 600; }
.answer p { max-width: 56rem; margin: .35rem 0; font-size: 1.15rem; }
.aside { color: var(--grey); font-size: .85rem; }
.facts { margin: .5rem 0; }
.facts div { display: grid; grid-template-columns: 12rem 1fr; gap: 0 1rem; padding: .35rem 0;
  border-top: 1px solid #eceff2; break-inside: avoid; }
.facts dt { font-weight: 600; }
.facts dd { grid-column: 2; max-width: 50rem; margin: 0; }
.claims { margin: 0; padding: 0; list-style: none; }
.claims li { display: grid; grid-template-columns: 5.5rem 5fr 6fr; gap: 0 1rem;
  align-items: baseline; padding: .35rem 0; border-top: 1px solid #eceff2; break-inside: avoid; }
.claims b { padding: .1rem .3rem; border-radius: .25rem; text-align: center;
  background: var(--soft); color: var(--strong); font-size: .72rem; text-transform: uppercase; }
.claims small { display: block; color: var(--grey); font-size: .82rem; }
.table { margin: 1.25rem 0; break-inside: avoid; }
.table > div { overflow-x: auto; }
.table > small { display: none; color: #0062a0; text-align: right; }
.table.wide > small { display: block; }
.table > .more { mask-image: linear-gradient(to left, #0002, #000 3rem); }
table { border-collapse: collapse; border-block: 2px solid var(--ink); font-size: .9rem;
  font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: .25rem .7rem; text-align: right; white-space: nowrap; vertical-align: top; }
th { border-bottom: 1px solid var(--ink); font-weight: 600; }
.words { text-align: left; }
td.long { min-width: 14rem; white-space: normal; }
.paper { background: var(--tint); color: #454d56; }
.figures { display: grid; grid-template-columns: 1fr 1fr; gap: 1.75rem 2rem; margin-top: 1.5rem; }
.folded { margin-top: 1.25rem; }
.folded > summary { color: #0062a0; cursor: pointer; }
figure { margin: 0; min-width: 0; break-inside: avoid; }
.chart { position: relative; height: 25rem; }
.chart.square { height: auto; aspect-ratio: 15 / 16; }
.chart canvas { position: absolute; }
figcaption { margin-top: .3rem; color: var(--grey); font-size: .85rem; }
@media (max-width: 54rem) {
  .figures { grid-template-columns: 1fr; }
  .claims li { grid-template-columns: 5.5rem 1fr; }
  .claims div { grid-column: 2; }
}
@media (max-width: 32rem) {
  body { padding: 1.25rem .75rem 3rem; }
  h1 { font-size: 1.5rem; }
  .answer p { font-size: 1.05rem; }
  .facts div { display: block; }
  .chart { height: 23rem; }
  .chart.square { aspect-ratio: 9 / 10; }
  .claims li { grid-template-columns: 4.9rem 1fr; gap: 0 .5rem; }
  table { font-size: .78rem; }
  th, td { padding: .25rem .4rem; }
}
@media print {
  * { print-color-adjust: exact; }
  nav, .table.wide > small { display: none; }
  .table > .more { mask-image: none; }
  h2, h3 { break-after: avoid; }
  table { font-size: .7rem; }
  .chart canvas { max-width: 100%; object-fit: contain; }
}
`;

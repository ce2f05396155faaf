/** The style sheet of a view. Its script adds the class "live", and "field" while one is shown. */
export const VIEW_STYLE = `
.view { margin: 1.25rem 0 2rem; }
.view img { display: block; width: 100%; max-width: 56rem; margin-bottom: .75rem; }
.view:not(.live) .stage, .view.live .stills, .view:not(.field) .of-field, .view [hidden] {
  display: none; }
.frame { position: relative; height: min(32rem, 62vh, 85vw); min-height: 15rem; overflow: hidden;
  border: 1px solid var(--rule); border-radius: .5rem; }
.frame canvas { display: block; width: 100%; height: 100%; cursor: grab; outline-offset: -2px; }
.pin { position: absolute; width: 9px; height: 9px; margin: -4.5px; border: 1.5px solid #fff;
  border-radius: 50%; background: currentColor; pointer-events: none; }
.pin span { position: absolute; bottom: 10px; left: 50%; translate: -50%; padding: 0 .35rem;
  max-width: 14rem; overflow: hidden; text-overflow: ellipsis; white-space: nowrap;
  border-radius: .25rem; background: #ffffffdd; font-size: .78rem; }
.pin span:empty { display: none; }
.pin.side { border: 0; background: none; color: var(--grey); }
.pin.side span { bottom: -1.1rem; }
.bar { display: flex; flex-wrap: wrap; align-items: center; gap: .4rem .5rem; margin: .5rem 0;
  font-size: .875rem; }
.bar b { margin-left: auto; color: var(--grey); font-weight: 400; }
.bar select, .bar button { max-width: 100%; padding: .3rem .65rem; border: 1px solid var(--rule);
  border-radius: .375rem; background: var(--tint); color: inherit; font: inherit; cursor: pointer; }
.bar .play { width: 4.25rem; }
.bar .moment { flex: 1; min-width: 6rem; accent-color: #0062a0; }
.bar output { min-width: 6.5rem; font-weight: 600; font-variant-numeric: tabular-nums; }
.scale i { flex: 1; max-width: 22rem; min-width: 4rem; height: .75rem; border-radius: .2rem; }
.scale .low { white-space: pre; }
.scale label { margin-left: auto; }
.legend { display: flex; flex-wrap: wrap; gap: .15rem 1.1rem; margin: .6rem 0; font-size: .875rem; }
@media print { .view.live .stills { display: block; } .view .stage, .view .aside { display: none; } }
`;

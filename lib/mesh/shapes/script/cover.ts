/**
 * The commands that ask which pieces lie in some shapes. They rest on this: a difference returns an
 * entity's own tag if it leaves it alone, and else a copy if it leaves any.
 */
import type { Layer } from "../layers.ts";
import type { Dimension } from "../shapes.ts";
import { drawn } from "./plan.ts";

/** A Boolean operation on a face takes a time that grows with the square of its curves' number. */
const MANY_CURVES = 32;

const COVER_MACRO =
  `// Gives covered(): the pieces among() of which nothing is left without the tools().
Macro Cover
  // The box only saves time.
  b() = BoundingBox GeoEntity{toolDim}{tools()};
  For i In {0 : 2}
    margin = (b(i + 3) - b(i)) / 4 + slack; b(i) -= margin; b(i + 3) += margin;
  EndFor
  far() = among(); far() -= GeoEntity{dim} In BoundingBox{b(0), b(1), b(2), b(3), b(4), b(5)};
  covered() = among(); covered() -= far();
  If (#covered() > 0)
    left() = BooleanDifference{ GeoEntity{dim}{covered()}; }{ GeoEntity{toolDim}{tools()}; };
    copies() = left(); copies() -= covered(); covered() -= left();
    // A piece that only touches a tool may come back as a copy, in its turn.
    asked() = covered(); next = 0;
    For i In {0 : #asked() - 1}
      If (next < #copies())
        a() = {CenterOfMass GeoEntity{dim}{asked(i)}, Mass GeoEntity{dim}{asked(i)}};
        b() = {CenterOfMass GeoEntity{dim}{copies(next)}, Mass GeoEntity{dim}{copies(next)}};
        apart = Fabs(a(0) - b(0)) + Fabs(a(1) - b(1)) + Fabs(a(2) - b(2));
        If (apart < slack && Fabs(a(3) - b(3)) < 1e-4 * a(3))
          covered() -= asked(i); next += 1;
        EndIf
      EndIf
    EndFor
    If (next < #copies())
      Error("OpenCASCADE has cut the shapes in two different ways.");
    EndIf
  EndIf
Return`;

const COVER_FACES_MACRO =
  `// The same for faces, where the tools are a layer's shapes. One that is holed() is not covered
// unless its curves are. If they lie in sheets, which have no holes, then so does the face.
Macro CoverFaces
  plain() = among(); plain() -= holed(); large() = among(); large() -= plain(); sure() = {};
  If (#large() > 0)
    dim = 1; among() = Unique(Abs(Boundary{ Surface{large()}; })); Call Cover;
    For i In {0 : #large() - 1}
      rim() = Abs(Boundary{ Surface{large(i)}; }); rim() -= covered();
      If (#rim() == 0 && toolDim == 2)
        sure() += large(i);
      ElseIf (#rim() == 0)
        plain() += large(i);
      EndIf
    EndFor
  EndIf
  dim = 2; among() = plain(); Call Cover;
  covered() += sure();
Return`;

const FIND_HOLED =
  `// The flat faces with many curves. The second moments of a flat face make a singular matrix.
holed() = {};
For i In {0 : #faces() - 1}
  rim() = Boundary{ Surface{faces(i)}; };
  If (#rim() > ${MANY_CURVES})
    m() = MatrixOfInertia Surface{faces(i)}; t = (m(0) + m(4) + m(8)) / 2;
    m(0) -= t; m(4) -= t; m(8) -= t;
    det = m(0) * (m(4) * m(8) - m(5)^2) + 2 * m(1) * m(2) * m(5) - m(4) * m(2)^2 - m(8) * m(1)^2;
    If (Fabs(det) < 1e-13 * t^3)
      holed() += faces(i);
    EndIf
  EndIf
EndFor`;

/** They follow the list of all pieces' `faces()`. */
export const COVER_COMMANDS = [COVER_MACRO, COVER_FACES_MACRO, FIND_HOLED];

function ask(macro: string, dim: Dimension, among: string, toolDim: Dimension, tools: string) {
  return `dim = ${dim}; among() = {${among}}; toolDim = ${toolDim}; tools() = {${tools}}; ` +
    `Call ${macro};`;
}

/** Gives `covered()`: those `among` the pieces, as the inside of a list, that lie in a layer's shapes. */
export function cover(dimension: Dimension, among: string, layer: Layer): string {
  const macro = dimension === 2 ? "CoverFaces" : "Cover";
  return ask(macro, dimension, among, layer.dimension, drawn(layer));
}

/** The same for faces that lie on the surfaces of a layer's solids. */
export function coverBySurfaces(among: string, layer: Layer): string {
  return ask("Cover", 2, among, 2, `Abs(Boundary{ Volume{${drawn(layer)}}; })`);
}

// A dipole of 0.475 with a gap of 0.04, along no axis.
// In metres, for a wavelength of 1. The outer 0.5 is for the matched layer.
// gmsh -3 wire_dipole.geo
SetFactory("OpenCASCADE");
Box(1) = {-0.97, -0.95, -1.1, 1.94, 1.9, 2.2};
along() = {-0.2375, -0.02, 0.02, 0.2375};
For i In {0 : 3}
  Point(101 + i) = {along(i) * 3 / 7, along(i) * 2 / 7, along(i) * 6 / 7};
EndFor
Line(101) = {101, 102}; Line(102) = {102, 103}; Line(103) = {103, 104};
wires() = {101 : 103};
Curve{wires()} In Volume{1};
Physical Curve("arms") = {101, 103};
Physical Curve("gap") = {102};
Physical Volume("air") = {1};

// The cells beside a wire count as much as those along it.
Field[1] = Distance; Field[1].CurvesList = {wires()}; Field[1].NumPointsPerCurve = 40;
Field[2] = MathEval; Field[2].F = "Min(0.2, 1 / 36 + 0.3 * F1)";
Background Field = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.OptimizeThreshold = 0.5;

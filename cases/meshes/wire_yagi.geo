// A Yagi of three elements along z, which beams along x.
// In metres, for a wavelength of 1. The outer 0.5 is for the matched layer.
// gmsh -3 wire_yagi.geo
SetFactory("OpenCASCADE");
Box(1) = {-1.1, -0.9, -1.15, 2.15, 1.8, 2.3};
x() = {0, 0, 0, 0, -0.2, -0.2, 0.15, 0.15};
z() = {-0.2375, -0.02, 0.02, 0.2375, -0.25, 0.25, -0.22, 0.22};
For i In {0 : 7}
  Point(101 + i) = {x(i), 0, z(i)};
EndFor
Line(101) = {101, 102}; Line(102) = {102, 103}; Line(103) = {103, 104};
Line(104) = {105, 106}; Line(105) = {107, 108};
wires() = {101 : 105};
Curve{wires()} In Volume{1};
Physical Curve("elements") = {101, 103, 104, 105};
Physical Curve("gap") = {102};
Physical Volume("air") = {1};

// The cells beside a wire count as much as those along it.
Field[1] = Distance; Field[1].CurvesList = {wires()}; Field[1].NumPointsPerCurve = 40;
Field[2] = MathEval; Field[2].F = "Min(0.2, 1 / 36 + 0.3 * F1)";
Background Field = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.OptimizeThreshold = 0.5;

// A monopole on the ground z = 0, which leans and has a bend.
// In metres, for a wavelength of 1. The outer 0.5 is for the matched layer.
// gmsh -3 wire_monopole.geo
SetFactory("OpenCASCADE");
Box(1) = {-0.9, -0.9, 0, 1.93, 1.86, 1.06};
Point(101) = {0, 0, 0}; Point(102) = {0, 0, 0.03};
Point(103) = {0.03, 0.02, 0.13}; Point(104) = {0.13, 0.06, 0.16};
Line(101) = {101, 102}; Line(102) = {102, 103}; Line(103) = {103, 104};
wires() = {101 : 103};
Point{101} In Surface{5};
Curve{wires()} In Volume{1};
Physical Curve("whip") = {102, 103};
Physical Curve("gap") = {101};
Physical Volume("air") = {1};

// The cells beside a wire count as much as those along it.
Field[1] = Distance; Field[1].CurvesList = {wires()}; Field[1].NumPointsPerCurve = 40;
Field[2] = MathEval; Field[2].F = "Min(0.2, 1 / 36 + 0.3 * F1)";
Background Field = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.OptimizeThreshold = 0.5;

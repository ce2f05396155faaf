// A box of 10 × 8 × 6 whose cells shrink a hundredfold towards one corner.
// gmsh -3 corner.geo
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 10, 8, 6};
Field[1] = MathEval;
Field[1].F = "Min(0.015 + 0.5 * Sqrt(x^2 + y^2 + z^2), 1.5)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Physical Volume("air") = {1};

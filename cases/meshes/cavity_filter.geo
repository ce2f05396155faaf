// A quarter of the cavity filter of Montejo-Garai and Zapata (1995), along z, in mm. The guide WR-75
// feeds each end of a cylinder through an iris. The planes x = 0 and y = 0 are planes of symmetry.
// gmsh -3 cavity_filter.geo
SetFactory("OpenCASCADE");
feed = 15;
half = 50;
Cylinder(1) = {0, 0, -half, 0, 0, 2 * half, 12, Pi / 2};
Box(2) = {0, 0, -half - 1, 9.7 / 2, 3 / 2, 1};
Box(3) = {0, 0, half, 9.7 / 2, 3 / 2, 1};
Box(4) = {0, 0, -half - 1 - feed, 19.05 / 2, 9.525 / 2, feed};
Box(5) = {0, 0, half + 1, 19.05 / 2, 9.525 / 2, feed};
BooleanFragments{ Volume{1:5}; Delete; }{}

e = 1e-3;
end = half + 1 + feed;
Physical Volume("air") = {1:5};
Physical Surface("near") = Surface In BoundingBox{-e, -e, -end - e, 13, 13, -end + e};
Physical Surface("far") = Surface In BoundingBox{-e, -e, end - e, 13, 13, end + e};
Physical Surface("mirror") = Surface In BoundingBox{-e, -e, -end - e, e, 13, end + e};

// The field is singular at the irises' edges.
DefineConstant[ fine = 1, coarse = 4 ];
Field[1] = MathEval;
Field[1].F = Sprintf(
  "%g + 0.5 * Sqrt((Abs(z) - %g)^2 + Max(0, x - 4.85)^2 + Max(0, y - 1.5)^2)", fine, half + 0.5);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeMax = coarse;
Mesh.ElementOrder = 2;

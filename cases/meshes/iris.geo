// A square guide along z, in mm. A sheet closes the half y < 5 of its middle.
// gmsh -3 iris.geo
SetFactory("OpenCASCADE");
DefineConstant[ size = 1.5 ]; // of the cells at the sheet's edge
side = 10; half = 30;

Box(1) = {0, 0, -half, side, side, 2 * half};
Rectangle(101) = {0, 0, 0, side, side / 2};
BooleanFragments{ Volume{1}; Surface{101}; Delete; }{}

e = 1e-3; far = 100;
Physical Volume("air") = Volume{:};
Physical Surface("iris") = Surface In BoundingBox{-far, -far, -e, far, far, e};
Physical Surface("in") = Surface In BoundingBox{-far, -far, -far, far, far, -half + e};
Physical Surface("out") = Surface In BoundingBox{-far, -far, half - e, far, far, far};
Physical Surface("across_edge") = {
  Surface In BoundingBox{-e, -far, -far, e, far, far},
  Surface In BoundingBox{side - e, -far, -far, far, far, far}
};
Physical Surface("along_edge") = {
  Surface In BoundingBox{-far, -e, -far, far, e, far},
  Surface In BoundingBox{-far, side - e, -far, far, far, far}
};

Field[1] = MathEval;
Field[1].F = Sprintf("Min(6, %g + 0.4 * Sqrt((y - %g)^2 + z^2))", size, side / 2);
Background Field = 1;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;

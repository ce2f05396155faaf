// A round guide of radius 1 along z, with a sheet from its axis to its wall.
SetFactory("OpenCASCADE");
DefineConstant[ size = 0.2 ]; // of the cells at the sheet's edge
DefineConstant[ growth = 0.5 ];
length = 2;
Cylinder(1) = {0, 0, 0, 0, 0, length, 1};
Rectangle(101) = {0, 0, 0, 1, length};
Rotate{{1, 0, 0}, {0, 0, 0}, Pi / 2}{ Surface{101}; }
BooleanFragments{ Volume{1}; Surface{101}; Delete; }{}

e = 1e-3;
Physical Volume("air") = Volume{:};
Physical Surface("vane") = Surface In BoundingBox{-e, -e, -e, 1 + e, e, length + e};
Physical Surface("ends") = {
  Surface In BoundingBox{-2, -2, -e, 2, 2, e},
  Surface In BoundingBox{-2, -2, length - e, 2, 2, length + e}
};
Field[1] = MathEval;
Field[1].F = Sprintf("Min(0.35, %g + %g * Sqrt(x^2 + y^2))", size, growth);
Background Field = 1;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;

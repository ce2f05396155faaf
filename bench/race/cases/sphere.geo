// An eighth of a ball of radius 10 mm. The mode with E along z at the centre has magnetic mirrors at
// x = 0 and y = 0, and an electric one at z = 0.
SetFactory("OpenCASCADE");
DefineConstant[ size = 5 ];
Sphere(1) = {0, 0, 0, 10, 0, Pi / 2, Pi / 2};

e = 1e-3;
Physical Volume("air") = {1};
Physical Surface("magnetic") = {
  Surface In BoundingBox{-e, -e, -e, e, 11, 11},
  Surface In BoundingBox{-e, -e, -e, 11, e, 11}
};
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;

// A quarter of a stripline: a strip of width 1 midway between planes 1 apart. The side wall is 1.75
// from the strip, where the field's energy has fallen by exp(-2π 1.75) = 2e-5.
SetFactory("OpenCASCADE");
length = 0.5;
Box(1) = {0, 0, 0, 0.5, 0.5, length};
Box(2) = {0.5, 0, 0, 1.75, 0.5, length};
BooleanFragments{ Volume{:}; Delete; }{}

e = 1e-3; far = 100;
Physical Volume("air") = Volume{:};
Physical Surface("strip") = Surface In BoundingBox{-e, -e, -e, 0.5 + e, e, far};
Physical Surface("magnetic") = {
  Surface In BoundingBox{0.5 - e, -e, -e, far, e, far},
  Surface In BoundingBox{-e, -far, -far, e, far, far}
};
Physical Surface("in") = Surface In BoundingBox{-far, -far, -e, far, far, e};
Physical Surface("out") = Surface In BoundingBox{-far, -far, length - e, far, far, length + e};
Mesh.MeshSizeMax = 0.25;

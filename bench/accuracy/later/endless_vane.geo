// One period of a round guide of radius 1, with a vane from its axis to its wall.
SetFactory("OpenCASCADE");
length = 0.5;
Cylinder(1) = {0, 0, 0, 0, 0, length, 1, Pi};
Cylinder(2) = {0, 0, 0, 0, 0, length, 1, Pi};
Rotate{{0, 0, 1}, {0, 0, 0}, Pi}{ Volume{2}; }
BooleanFragments{ Volume{:}; Delete; }{}

e = 1e-3; far = 100;
Physical Volume("air") = Volume{:};
Physical Surface("vane") = Surface In BoundingBox{-e, -e, -far, far, e, far};
For side In {-1:0}
  near() = Surface In BoundingBox{-far, side - e, -e, far, side + 1 + e, e};
  distant() = Surface In BoundingBox{-far, side - e, length - e, far, side + 1 + e, far};
  Periodic Surface{distant(0)} = {near(0)} Translate{0, 0, length};
EndFor
Physical Surface("near") = Surface In BoundingBox{-far, -far, -e, far, far, e};
Physical Surface("distant") = Surface In BoundingBox{-far, -far, length - e, far, far, length + e};
Mesh.MeshSizeMax = 0.3;

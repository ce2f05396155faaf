// One cell of a stack of layers along x, between two plates. It also repeats along y.
SetFactory("OpenCASCADE");
depth = 0.8; height = 0.25;
cuts() = {0, 0.25, 0.65, 1};
For i In {0:2}
  Box(i + 1) = {cuts(i), 0, 0, cuts(i + 1) - cuts(i), depth, height};
EndFor
BooleanFragments{ Volume{:}; Delete; }{}

e = 1e-3; far = 100;
left() = Surface In BoundingBox{-e, -far, -far, e, far, far};
right() = Surface In BoundingBox{1 - e, -far, -far, 1 + e, far, far};
Periodic Surface{right(0)} = {left(0)} Translate{1, 0, 0};
For i In {0:2}
  front() = Surface In BoundingBox{cuts(i) - e, -e, -far, cuts(i + 1) + e, e, far};
  back() = Surface In BoundingBox{cuts(i) - e, depth - e, -far, cuts(i + 1) + e, far, far};
  Periodic Surface{back(0)} = {front(0)} Translate{0, depth, 0};
EndFor

Physical Volume("air") = {1, 3};
Physical Volume("glass") = {2};
Physical Surface("left") = left();
Physical Surface("right") = right();
Physical Surface("front") = Surface In BoundingBox{-far, -e, -far, far, e, far};
Physical Surface("back") = Surface In BoundingBox{-far, depth - e, -far, far, depth + e, far};
Mesh.MeshSizeMax = 0.18;

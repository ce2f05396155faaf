// Half of a round patch antenna, in mm: the plane y = 0 is a mirror.
// gmsh -3 antenna.geo
SetFactory("OpenCASCADE");
radius = 18.5; board = 28; height = 1.524;
feed = -5.5; probe = 2; // where the probe stands, and the width of its strip
gap = 25; layer = 50; // the air around the board, and the matched layer around that

Cylinder(1) = {0, 0, 0, 0, 0, height, board, Pi};
Cylinder(2) = {0, 0, 0, 0, 0, height, radius, Pi};
reach = board + gap;
Box(3) = {-reach, 0, -gap, 2 * reach, reach, 2 * gap};
Box(4) = {-reach - layer, 0, -gap - layer, 2 * (reach + layer), reach + layer, 2 * (gap + layer)};
Rectangle(101) = {feed, 0, 0, height, probe / 2};
Rotate{{0, 1, 0}, {feed, 0, 0}, -Pi / 2}{ Surface{101}; }
BooleanFragments{ Volume{:}; Surface{101}; Delete; }{}

e = 1e-3; far = 1000;
slab() = Volume In BoundingBox{-far, -e, -e, far, far, height + e};
air() = Volume{:};
air() -= slab();
Physical Volume("board") = slab();
Physical Volume("air") = air();
Physical Surface("patch") = Surface In BoundingBox{-radius - e, -e, height - e, radius + e, radius + e, height + e};
Physical Surface("ground") = Surface In BoundingBox{-far, -far, -e, far, far, e};
Physical Surface("probe") = Surface In BoundingBox{feed - e, -e, -e, feed + e, probe, height + e};
Physical Surface("mirror") = Surface In BoundingBox{-far, -e, -far, far, e, far};

Field[1] = MathEval;
Field[1].F = Sprintf("Min(22, 3 + 0.7 * Sqrt((Sqrt(x^2 + y^2) - %g)^2 + z^2))", radius);
Background Field = 1;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
Mesh.Binary = 1;

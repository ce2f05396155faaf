// The helix over its ground, in mm. The outer 70 mm are for the matched layer.
SetFactory("OpenCASCADE");
DefineConstant[ size = 7 ]; // of the cells at the wire
radius = 20; pitch = 30; turns = 9; feed = 3; ground = 62.5;
room = 40; layer = 70;

reach = ground + room / 2; height = feed + turns * pitch + 2 * room;
Box(1) = {-reach, -reach, -room, 2 * reach, 2 * reach, height};
reach += layer;
Box(2) = {-reach, -reach, -room - layer, 2 * reach, 2 * reach, height + 2 * layer};
Disk(101) = {0, 0, 0, ground};
BooleanFragments{ Volume{:}; Surface{101}; Delete; }{}

// Each chord is one edge of the mesh. The corners stand out, so that the mean radius is the helix's.
chords = Ceil(2 * Pi * radius / size); angle = 2 * Pi / chords;
corner = radius / (1 - angle^2 / 12);
Point(1000) = {corner, 0, 0};
For k In {0 : turns * chords}
  Point(1001 + k) = {corner * Cos(k * angle), corner * Sin(k * angle), feed + pitch * k / chords};
  Line(1000 + k) = {1000 + k, 1001 + k};
EndFor
wire() = {1000 : 1000 + turns * chords};
Transfinite Curve{wire()} = 2;
Point{1000} In Surface{101};
Curve{wire()} In Volume{1};

Physical Volume("air") = Volume{:};
Physical Surface("ground") = {101};
Physical Curve("feed") = {1000};
Physical Curve("helix") = {1001 : 1000 + turns * chords};

Field[1] = Distance;
Field[1].PointsList = {1000 : 1001 + turns * chords};
Field[2] = MathEval;
Field[2].F = Sprintf("Min(32, %g + 0.3 * F1)", size);
Background Field = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.OptimizeThreshold = 0.5;

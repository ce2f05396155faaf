// A quarter of the horn of cases/drawn_horn.jsonc, in mm. The outer 12 mm are for the matched layer.
SetFactory("OpenCASCADE");
DefineConstant[ size = 5 ]; // of the largest cells; those at the rim are a third as large
a = 10; b = 15; // half of the feed's width and height
flare = 17.1; length = 47; wall = 2; feed = 18; pad = 15;
room = 7; layer = 12;

// The horn's inside is the volumes 1 and 2, and all within its outer faces 3 and 4.
loops() = {};
For k In {0 : 1}
  t = k * wall;
  Box(1 + 2 * k) = {0, 0, -feed - t, a + t, b + t, feed + t};
  For end In {0 : 1}
    x = a + t + end * flare; y = b + t + end * flare; z = end * length;
    p = newp;
    Point(p) = {0, 0, z}; Point(p + 1) = {x, 0, z}; Point(p + 2) = {x, y, z}; Point(p + 3) = {0, y, z};
    c = newl;
    For i In {0 : 3}
      Line(c + i) = {p + i, p + (i + 1) % 4};
    EndFor
    loops(end) = newll; Curve Loop(loops(end)) = {c : c + 3};
  EndFor
  Ruled ThruSections(2 + 2 * k) = {loops()};
EndFor
metal() = BooleanDifference{ Volume{3, 4}; Delete; }{ Volume{1, 2}; Delete; };
For k In {0 : 1}
  t = wall + room + k * layer;
  Box(11 + k) = {0, 0, -feed - t, a + flare + t, b + flare + t, feed + length + 2 * t - wall};
EndFor
BooleanDifference{ Volume{11, 12}; Delete; }{ Volume{metal()}; Delete; }
Box(13) = {0, 0, -feed, a, b, pad};
BooleanFragments{ Volume{:}; Delete; }{}

e = 1e-3; far = 1000;
lossy() = Volume In BoundingBox{-e, -e, -feed - e, a + e, b + e, pad - feed + e};
air() = Volume{:};
air() -= lossy();
Physical Volume("air") = air();
Physical Volume("pad") = lossy();
Physical Surface("feed") = Surface In BoundingBox{-e, -e, -feed - e, a + e, b + e, -feed + e};
Physical Surface("magnetic") = Surface In BoundingBox{-e, -far, -far, e, far, far};

Field[1] = Distance;
Field[1].CurvesList = {Curve In BoundingBox{-e, -e, length - e, far, far, length + e}};
Field[1].NumPointsPerCurve = 50;
Field[2] = MathEval;
Field[2].F = Sprintf("Min(%g, %g + 0.5 * F1)", size, size / 3);
Background Field = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.OptimizeThreshold = 0.5;

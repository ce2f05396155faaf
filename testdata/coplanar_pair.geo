// Two coplanar lines along x with a ground between them, on a board that floats in a box, in mm.
// At each end two ports touch, midway across that ground, and the rest of the end is a wall.
SetFactory("OpenCASCADE");
DefineConstant[ fine = 0.3, length = 4 ];
strip = 0.4; gap = 0.25; middle = 2.4; side = 6; height = 3; board = 2;
pitch = middle + 2 * gap + strip;
Box(1) = {0, -side, -board, length, 2 * side, board};
Box(2) = {0, -side, -height, length, 2 * side, 2 * height};
Rectangle(101) = {0, -middle / 2, 0, length, middle};
For k In {0:1}
  sign = 2 * k - 1;
  Rectangle(102 + k) = {0, sign * pitch / 2 - strip / 2, 0, length, strip};
  Rectangle(104 + k) = {0, -side + k * (side + pitch - middle / 2), 0, length, side - pitch + middle / 2};
  For j In {0:1}
    Rectangle(201 + 2 * k + j) = {j * length - 2.5, (k - 1) * pitch, 0, 5, pitch};
    Rotate{{0, 1, 0}, {j * length, 0, 0}, Pi / 2}{ Surface{201 + 2 * k + j}; }
  EndFor
EndFor
BooleanFragments{ Volume{:}; Surface{101:105, 201:204}; Delete; }{}

e = 1e-3; far = 100;
inBoard() = Volume In BoundingBox{-far, -far, -board - e, far, far, e};
air() = Volume{:}; air() -= inBoard();
Physical Volume("board") = inBoard();
Physical Volume("air") = air();
Physical Surface("metal") = {101:105};
walls() = {Surface In BoundingBox{-e, -far, -far, e, far, far}, Surface In BoundingBox{length - e, -far, -far, far, far, far}};
For k In {0:1}
  For j In {0:1}
    port() = Surface In BoundingBox{j * length - e, (k - 1) * pitch - e, -2.5 - e, j * length + e, k * pitch + e, 2.5 + e};
    Physical Surface(Sprintf("p%g", 1 + 2 * k + j)) = port();
    walls() -= port();
  EndFor
EndFor
Physical Surface("ends") = walls();

Field[1] = MathEval;
Field[1].F = Sprintf("%g + 0.8 * Max(0, Sqrt((Abs(y) - %g)^2 + z^2) - %g)", fine, pitch / 2, strip / 2 + gap);
Background Field = 1;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;

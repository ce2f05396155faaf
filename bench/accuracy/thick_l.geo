// The square (-1, 1)² less a quadrant, times (0, 1).
SetFactory("OpenCASCADE");
Box(1) = {-1, -1, 0, 2, 2, 1};
Box(2) = {-1, -1, 0, 1, 1, 1};
BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }
Physical Volume("air") = Volume{:};
Mesh.MeshSizeMax = 0.4;

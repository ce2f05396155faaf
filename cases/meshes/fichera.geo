// The cube (-1, 1)³ less an octant.
SetFactory("OpenCASCADE");
Box(1) = {-1, -1, -1, 2, 2, 2};
Box(2) = {-1, -1, -1, 1, 1, 1};
BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }
Physical Volume("air") = Volume{:};
Mesh.MeshSizeMax = 0.5;

// An eighth of open space, in cells that grow from the size `fine` at the origin.
// gmsh -3 corner.geo -setnumber fine 0.4 -o even.msh
// gmsh -3 corner.geo -setnumber fine 0.02 -o graded.msh
// gmsh -3 corner.geo -setnumber fine 0.4 -setnumber optimise 0 -o slivers.msh
SetFactory("OpenCASCADE");
DefineConstant[fine = 0.4, optimise = 1];
Box(1) = {0, 0, 0, 1, 1, 1};
MeshSize{ PointsOf{ Volume{1}; } } = 0.4;
MeshSize{ Point In BoundingBox{-0.1, -0.1, -0.1, 0.1, 0.1, 0.1} } = fine;
Mesh.Optimize = optimise;
Physical Volume("air") = {1};

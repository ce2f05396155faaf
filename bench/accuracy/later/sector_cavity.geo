// A sector of 300 degrees of a round cavity of radius 1. Its axis is a re-entrant edge.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 1.5, 1, 5 * Pi / 3};
Physical Volume("filling") = Volume{:};
Mesh.MeshSizeMax = 0.4;

// One periodic cell of a slab that is 30 thick, with air before and behind it. Lengths are in nm.
// gmsh -3 slab.geo
period = 15;
size = 7.5;
Point(1) = {0, 0, -40, size};
Point(2) = {period, 0, -40, size};
Point(3) = {period, period, -40, size};
Point(4) = {0, period, -40, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};

// Five blocks in a row, of which the third is the slab.
lengths[] = {20, 20, 30, 20, 20};
planes[] = {1};
For i In {0:4}
  block[] = Extrude {0, 0, lengths[i]} { Surface{planes[i]}; };
  planes[] += block[0];
  volumes[i] = block[1];
  ymin[i] = block[2];
  xmax[i] = block[3];
  ymax[i] = block[4];
  xmin[i] = block[5];
EndFor
Periodic Surface{xmax[]} = {xmin[]} Translate{period, 0, 0};
Periodic Surface{ymax[]} = {ymin[]} Translate{0, period, 0};

Physical Volume("air") = {volumes[{0, 1, 3, 4}]};
Physical Volume("slab") = {volumes[2]};
Physical Surface("ends") = {planes[0], planes[5]};
Physical Surface("before") = {planes[1]};
Physical Surface("behind") = {planes[4]};
Physical Surface("xmin") = {xmin[]};
Physical Surface("xmax") = {xmax[]};
Physical Surface("ymin") = {ymin[]};
Physical Surface("ymax") = {ymax[]};
